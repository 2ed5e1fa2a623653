// Precedence climbing over the tokens. A statement ends at a line break where it could not go on.
import {
  type Call,
  type Expression,
  type Formula,
  FormulaError,
  type Name,
  NEGATION,
  PRECEDENCE,
  type Span,
  type Statement,
} from './syntax.ts';
import { isSign, type Token, tokenize } from './tokens.ts';

/** Of operators, calls and parentheses within each other. It bounds the recursion of all that walks a formula. */
const MAX_DEPTH = 1000;

const OPERATORS = Object.keys(PRECEDENCE);
const FOREIGN_OPERATORS = ['%', '<', '>', '<=', '>=', '==', '!=', '&', '|', '?'];
/** Saved formulas may separate the two operands of these by a space alone. */
const COMMA_OPTIONAL = ['min', 'max', 'blur', 'channel', 'match'];

const HINTS: Record<string, string> = {
  '.': 'A function goes before its operand: write mean(x), not x.mean().',
  '[': 'There is no indexing. Pick with layer(x, n) or channel(x, n).',
  '=': 'A definition starts a line, as in name = value. Operands have no names: write mean(x, channels).',
  ':': 'A named term starts a line, as in name: value.',
  ')': 'This parenthesis was never opened.',
  '"': 'This quote is never closed.',
  "'": 'This quote is never closed.',
};

class Parser {
  private at = 0;
  private nesting = 0;
  /** Within parentheses a line break means nothing. */
  private parentheses = 0;
  private labelled = false;
  /** A name has been given, so a line that starts with a parenthesis is a statement and not a call's operands. */
  private anyLabel = false;
  private readonly depths = new WeakMap<Expression, number>();

  constructor(
    private readonly text: string,
    private readonly tokens: Token[],
  ) {}

  statements(): Statement[] {
    const statements: Statement[] = [];
    for (let separated = true; this.peek();) {
      if (this.accept(';', ',')) separated = true;
      else if (separated || this.startsLine()) {
        statements.push(this.statement());
        separated = false;
      } else throw this.unexpected();
    }
    return statements;
  }

  private peek(ahead = 0): Token | undefined {
    return this.tokens.at(this.at + ahead);
  }

  private accept(...signs: string[]): Token | undefined {
    return isSign(this.peek(), ...signs) ? this.tokens[this.at++] : undefined;
  }

  private startsLine(): boolean {
    return this.text.slice(this.tokens[this.at - 1].end, this.peek()?.start).includes('\n');
  }

  private statement(): Statement {
    const { kind, value: name, start, end } = this.tokens[this.at];
    const sign = this.peek(1);
    this.labelled = kind === 'name' && isSign(sign, '=', ':');
    const label: Name | undefined = this.labelled ? { kind: 'name', name, start, end } : undefined;
    if (label) this.at += 2;
    this.anyLabel ||= this.labelled;
    const expression = this.expression(1);
    return {
      kind: !label ? 'sum' : isSign(sign, '=') ? 'definition' : 'term',
      label,
      expression,
      start,
      end: this.tokens[this.at - 1].end,
    };
  }

  /** After a named line, a minus at the very start of a line begins a term of its own. */
  private continues(sign: Token): boolean {
    return sign.value !== '-' || this.parentheses > 0 || !this.labelled || this.text[sign.start - 1] !== '\n';
  }

  private expression(weakest: number): Expression {
    if (++this.nesting > MAX_DEPTH) throw this.tooDeep(this.tokens[this.at - 1]);
    let left = this.operand();
    for (let sign; (sign = this.peek()) && isSign(sign, ...OPERATORS) && this.continues(sign);) {
      const precedence = PRECEDENCE[sign.value];
      if (precedence < weakest) break;
      this.at++;
      const right = this.expression(sign.value === '^' ? precedence : precedence + 1);
      left = this.call(sign.value, [left, right], { start: left.start, end: right.end });
    }
    this.nesting--;
    return left;
  }

  private operand(): Expression {
    const token = this.peek();
    if (!token) throw new FormulaError('A value is missing after this.', this.tokens[this.at - 1]);
    const { kind, value, start, end } = token;
    if (this.accept('+')) return this.expression(NEGATION);
    if (this.accept('-')) {
      const operand = this.expression(NEGATION);
      return this.call('-', [operand], { start, end: operand.end });
    }
    if (this.accept('(')) {
      this.parentheses++;
      const inner = this.expression(1);
      while (isSign(this.peek(), ',', ';') && isSign(this.peek(1), ')', ',', ';')) this.at++;
      return Object.assign(inner, { start, end: this.close(token) });
    }
    if (isSign(token, ')', ',', ';', ...OPERATORS)) throw new FormulaError('A value is missing before this.', token);
    if (kind === 'sign') throw this.unexpected();
    if (this.at > 0 && this.startsLine() && kind === 'name' && isSign(this.peek(1), '=', ':'))
      throw new FormulaError('A value is missing after this.', this.tokens[this.at - 1]);
    this.at++;
    if (kind === 'number') {
      if (!Number.isFinite(Number(value))) throw new FormulaError('This number is too large.', token);
      return { kind, value: Number(value), start, end };
    }
    if (kind === 'text') return { kind, text: value, start, end };
    const isCall = isSign(this.peek(), '(') && (this.parentheses > 0 || !this.anyLabel || !this.startsLine());
    return isCall ? this.operandsOf(token) : { kind: 'name', name: value, start, end };
  }

  private operandsOf({ value: name, start }: Token): Call {
    const opening = this.tokens[this.at++];
    const operands: Expression[] = [];
    this.parentheses++;
    const spaced = (): boolean =>
      operands.length === 1 &&
      COMMA_OPTIONAL.includes(name) &&
      (isSign(this.peek(), '(') || (this.peek()?.kind ?? 'sign') !== 'sign') &&
      !isSign(this.peek(1), '=', ':');
    if (this.peek() && !isSign(this.peek(), ')'))
      do operands.push(this.expression(1));
      while (this.accept(',') ?? spaced());
    return this.call(name, operands, { start, end: this.close(opening) });
  }

  /** Returns where the closing parenthesis ends. */
  private close(opening: Token): number {
    this.parentheses--;
    const closing = this.accept(')');
    if (closing) return closing.end;
    if (!this.peek() || this.startsLine()) throw new FormulaError('This parenthesis is never closed.', opening);
    throw this.unexpected();
  }

  private call(name: string, operands: Expression[], span: Span): Call {
    const call: Call = { kind: 'call', name, operands, ...span };
    const depth = 1 + Math.max(0, ...operands.map((operand) => this.depths.get(operand) ?? 0));
    if (depth > MAX_DEPTH) throw this.tooDeep(span);
    this.depths.set(call, depth);
    return call;
  }

  private tooDeep(span: Span): FormulaError {
    return new FormulaError(`This is nested over ${MAX_DEPTH} deep. Name its parts on lines of their own.`, span);
  }

  private unexpected(): FormulaError {
    const token = this.tokens[this.at];
    const { kind, value } = token;
    if (kind !== 'sign' || value === '(') return new FormulaError('An operator is missing before this.', token);
    if (FOREIGN_OPERATORS.includes(value))
      return new FormulaError(`There is no operator "${value}". There are: ${OPERATORS.join(' ')}`, token);
    return new FormulaError(HINTS[value] ?? `Unexpected "${value}".`, token);
  }
}

export function parseFormula(text: string): Formula {
  const tokens = tokenize(text);
  const statements = new Parser(
    text,
    tokens.filter(({ kind }) => kind !== 'comment'),
  ).statements();
  if (statements.length === 0) throw new FormulaError('The formula is empty.', { start: 0, end: text.length });
  const comments = tokens
    .filter(({ kind }) => kind === 'comment')
    .map(({ value, start, end }) => ({ text: value.slice(1).trim(), start, end }));
  return { text, statements, comments };
}
