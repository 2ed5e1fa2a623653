import jsep from 'jsep';
import { InputError } from '../errors.ts';

/** Where something stands in the text. */
export interface Span {
  start: number;
  end: number;
}

/** An operator is a call too, named by its sign. */
export type Expression = Span &
  (
    | { kind: 'number'; value: number }
    | { kind: 'name'; name: string }
    | { kind: 'call'; name: string; operands: Expression[] }
  );

export class FormulaError extends InputError {
  readonly span: Span;

  constructor(message: string, { start, end }: Span) {
    super(message);
    this.span = { start, end };
  }
}

const OPERATORS = ['+', '-', '*', '/', '^'];

jsep.addBinaryOp('^', 11, true);
jsep.addBinaryOp('**', 11, true);

// jsep keeps no positions. This hook has it read each token as usual, and notes where that began and ended.
let reading = false;
jsep.hooks.add('gobble-token', function (found) {
  reading = !reading;
  if (!reading) return;
  const start = this.index;
  const node = this.gobbleToken();
  if (node) found.node = { ...node, start, end: start + this.expr.slice(start, this.index).trimEnd().length };
});

function convert(tree: jsep.Expression, text: string): Expression {
  const node = tree as jsep.CoreExpression;
  const span = { start: Number(node.start ?? 0), end: Number(node.end ?? text.length) };
  const call = (name: string, operands: Expression[], where = span): Expression => ({
    kind: 'call',
    name,
    operands,
    ...where,
  });
  if (node.type === 'Identifier') return { kind: 'name', name: node.name, ...span };
  if (node.type === 'Literal' && typeof node.value === 'number') return { kind: 'number', value: node.value, ...span };
  if (node.type === 'CallExpression' && typeof node.callee.name === 'string')
    return call(
      node.callee.name,
      node.arguments.map((operand) => convert(operand, text)),
    );
  if (node.type === 'UnaryExpression' && OPERATORS.includes(node.operator)) {
    const operand = convert(node.argument, text);
    return node.operator === '+' ? operand : call('-', [operand]);
  }
  if (node.type === 'BinaryExpression') {
    const left = convert(node.left, text);
    const right = convert(node.right, text);
    const name = node.operator.replace('**', '^');
    if (!OPERATORS.includes(name)) {
      const start = text.indexOf(node.operator, left.end);
      throw new FormulaError(`There is no operator "${node.operator}". There are: ${OPERATORS.join(' ')}`, {
        start,
        end: start + node.operator.length,
      });
    }
    const whole = node.start === undefined ? { start: left.start, end: right.end } : span;
    // jsep reads -a^2 as (-a)^2, which no mathematician does.
    const power = (base: Expression): Expression =>
      base.kind === 'call' && base.name === '-' && text[base.start] === '-'
        ? call('-', [power(base.operands[0])], whole)
        : call(name, [base, right], whole);
    return name === '^' ? power(left) : call(name, [left, right], whole);
  }
  const parts =
    node.type === 'Compound' ? node.body : node.type === 'SequenceExpression' ? node.expressions : undefined;
  if (parts?.length === 0) throw new FormulaError('The formula is empty.', span);
  if (parts && parts.length > 1) throw new FormulaError('An operator is missing before this.', convert(parts[1], text));
  throw new FormulaError('A formula has only numbers, inputs, functions and arithmetic.', span);
}

export function parseFormula(typed: string): Expression {
  // Signs as they come from a typeset page. Each is one character, so positions hold.
  const text = typed.replace(/[−–]/g, '-').replace(/[×·⋅]/g, '*').replace(/\s/g, ' ');
  let tree: jsep.Expression;
  try {
    tree = jsep(text);
  } catch (error) {
    const { description, index } = error as { description?: string; index: number };
    if (description === undefined) throw error;
    const start = Math.max(0, Math.min(index, text.trimEnd().length - 1));
    throw new FormulaError(`${description}.`, { start, end: start + 1 });
  } finally {
    reading = false;
  }
  return convert(tree, text);
}
