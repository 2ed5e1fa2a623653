// A formula as it was written.
import { InputError } from '../errors.ts';

export const MAX_FORMULA_LENGTH = 8000;

/** Where something stands in the text. */
export interface Span {
  start: number;
  end: number;
}

export interface Name extends Span {
  kind: 'name';
  name: string;
}

/** An operator is a call too, named by its sign. */
export interface Call extends Span {
  kind: 'call';
  name: string;
  operands: Expression[];
}

/** Its span includes any parentheses around it. */
export type Expression = Name | Call | (Span & ({ kind: 'number'; value: number } | { kind: 'text'; text: string }));

/** `name = …` defines a value, `name: …` is a named term, and a bare expression is a sum of terms. */
export interface Statement extends Span {
  kind: 'definition' | 'term' | 'sum';
  label?: Name;
  expression: Expression;
}

export interface Formula {
  text: string;
  statements: Statement[];
  /** Without the `#`. */
  comments: (Span & { text: string })[];
}

export class FormulaError extends InputError {
  readonly span: Span;

  constructor(message: string, { start, end }: Span) {
    super(message);
    this.span = { start, end };
  }
}

/** The parts of the outermost sum, each with its sign. */
export function summands(expression: Expression, sign = 1): [Expression, number][] {
  if (expression.kind !== 'call' || expression.operands.length !== 2 || !['+', '-'].includes(expression.name))
    return [[expression, sign]];
  const [left, right] = expression.operands;
  return [...summands(left, sign), ...summands(right, expression.name === '-' ? -sign : sign)];
}

/** The statements that make up the loss: all but the definitions, or the last definition if there is nothing else. */
export function lossStatements({ statements }: Formula): Statement[] {
  const terms = statements.filter(({ kind }) => kind !== 'definition');
  return terms.length > 0 ? terms : statements.slice(-1);
}

/** How tightly each operator binds. A negation binds less than a power, and more than a product. */
export const PRECEDENCE: Record<string, number> = { '+': 1, '-': 1, '*': 2, '/': 2, '@': 2, '^': 4 };
export const NEGATION = 3;
export const ATOM = 5;

export function precedenceOf(expression: Expression): number {
  if (expression.kind !== 'call' || !Object.hasOwn(PRECEDENCE, expression.name)) return ATOM;
  return expression.operands.length === 1 ? NEGATION : PRECEDENCE[expression.name];
}

export function depthOf(expression: Expression): number {
  return expression.kind === 'call' ? 1 + Math.max(0, ...expression.operands.map(depthOf)) : 0;
}
