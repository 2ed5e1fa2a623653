// Resolves a formula's names and calls into a list of instructions. That needs no values.
import { AXES, type Axis, AXIS_WORDS, CONSTANTS, RESERVED_NAMES } from './shapes.ts';
import { FUNCTION_NAMES, type FunctionName, isFunction, SIGNATURES, usageOf } from './signatures.ts';
import {
  type Call,
  type Expression,
  type Formula,
  FormulaError,
  lossStatements,
  type Name,
  type Span,
  type Statement,
  summands,
} from './syntax.ts';

const MAX_INSTRUCTIONS = 4000;

/** What a document takes as the name of a port. */
const INPUT_NAME = /^[A-Za-z]\w{0,63}$/;

/** What other libraries call a function. */
const SYNONYMS = new Map(
  Object.entries({
    variance: 'var',
    cov: 'covariance',
    center: 'centre',
    clip: 'clamp',
    detach: 'stop',
    stop_gradient: 'stop',
    roll: 'shift',
    fft2: 'fft',
    ifft2: 'ifft',
    cat: 'concat',
    eye: 'identity',
    minimum: 'min',
    maximum: 'max',
    avg: 'mean',
    cosine_similarity: 'cosine',
  }),
);

export interface CallInstruction extends Span {
  kind: 'call';
  name: FunctionName;
  /** The indices of earlier instructions. */
  operands: number[];
  /** Undefined if the call names none. */
  axes?: readonly Axis[];
}

export type Instruction =
  | CallInstruction
  | (Span & ({ kind: 'number'; value: number } | { kind: 'text'; text: string } | { kind: 'input'; name: string }));

/** One part of a sum: worked out on each of its layers, and added up over them. */
export interface Part extends Span {
  result: number;
  sign: number;
}

export interface Program {
  formula: Formula;
  instructions: Instruction[];
  terms: { name: string; parts: Part[] }[];
  /** For each statement, its value, or each of its parts if it is in the loss. */
  results: number[][];
  /** Whether the loss needs each instruction. */
  needed: boolean[];
}

export type Suggest = (name: string, known: string[]) => string;

/** The function that a call stands for, with its axes set apart from its operands. */
export function resolveCall(call: Call): { name: string; operands: Expression[]; axes?: readonly Axis[] } {
  const axesOf = (operand: Expression): readonly Axis[] | undefined =>
    operand.kind === 'name' ? AXIS_WORDS.get(operand.name) : undefined;
  const takesAxes = isFunction(call.name) && SIGNATURES[call.name].axes !== undefined;
  const count = takesAxes ? call.operands.findLastIndex((operand) => !axesOf(operand)) + 1 : call.operands.length;
  const operands = call.operands.slice(0, count);
  const named = call.operands.slice(count).flatMap((operand) => axesOf(operand) ?? []);
  if (named.length > 0) return { name: call.name, operands, axes: AXES.filter((axis) => named.includes(axis)) };
  if (call.name === '-' && count === 1) return { name: 'negative x', operands };
  return { name: ['min', 'max'].includes(call.name) && count === 2 ? `${call.name}(x, y)` : call.name, operands };
}

class Compiler {
  readonly instructions: Instruction[] = [];
  private readonly values = new Map<string, number>();
  private readonly termNames = new Set<string>();

  constructor(private readonly suggest: Suggest) {}

  define({ kind, label }: Statement, result: number): void {
    if (!label) return;
    const { name } = label;
    if (RESERVED_NAMES.includes(name))
      throw new FormulaError(
        `"${name}" is ${CONSTANTS.has(name) ? 'a constant' : 'an axis'}. Choose another name.`,
        label,
      );
    if (kind === 'definition') return void this.values.set(name, result);
    if (this.termNames.has(name)) throw new FormulaError(`Two terms are called "${name}".`, label);
    this.termNames.add(name);
  }

  /** Returns the index of the instruction that gives the expression's value. */
  emit(expression: Expression, takesText = false): number {
    if (expression.kind === 'name') return this.valueOf(expression);
    if (expression.kind === 'call') return this.call(expression);
    if (expression.kind === 'text' && !takesText)
      throw new FormulaError('Quotes are only for the name of a layer, as in layer(x, "level1").', expression);
    return this.push(expression);
  }

  private push(instruction: Instruction): number {
    if (this.instructions.length === MAX_INSTRUCTIONS)
      throw new FormulaError(`A formula may have at most ${MAX_INSTRUCTIONS} values and operations.`, instruction);
    return this.instructions.push(instruction) - 1;
  }

  private valueOf({ name, start, end }: Name): number {
    const span = { start, end };
    const known = this.values.get(name);
    const value = CONSTANTS.get(name);
    if (known !== undefined) return known;
    if (value !== undefined) return this.push({ kind: 'number', value, ...span });
    if (AXIS_WORDS.has(name))
      throw new FormulaError(
        `"${name}" is an axis. It goes last in a call, as in mean(x, ${name}) or count(x, ${name}).`,
        span,
      );
    if (this.termNames.has(name))
      throw new FormulaError(`"${name}" is a term, so it counts already. Write ${name} = … to name a value.`, span);
    if (!INPUT_NAME.test(name))
      throw new FormulaError(
        `"${name}" is not defined, and cannot be an input: an input's name starts with a letter from A to Z, and has at most 64 such letters, digits and underscores.`,
        span,
      );
    return this.push({ kind: 'input', name, ...span });
  }

  private call(call: Call): number {
    const { name, operands, axes } = resolveCall(call);
    if (!isFunction(name)) {
      const synonym = SYNONYMS.get(name);
      const hint = synonym ? ` Did you mean "${synonym}"?` : this.suggest(name, FUNCTION_NAMES);
      throw new FormulaError(`There is no function "${name}".${hint}`, call);
    }
    const { takes, axes: takesAxes } = SIGNATURES[name];
    const extra = operands.at(takes.length);
    if (extra && takesAxes) {
      const words = [...AXIS_WORDS.keys()];
      const hint = extra.kind === 'name' ? this.suggest(extra.name, words) : ` There are: ${words.join(', ')}.`;
      throw new FormulaError(`This is not an axis.${hint}`, extra);
    }
    if (extra || operands.length < takes.filter(({ optional }) => !optional).length)
      throw new FormulaError(`Write it as ${usageOf(name)}.`, call);
    const indices = operands.map((operand, i) => this.emit(operand, takes[i].kind === 'layer'));
    return this.push({ kind: 'call', name, operands: indices, axes, start: call.start, end: call.end });
  }
}

function neededBy(instructions: Instruction[], parts: Part[]): boolean[] {
  const needed = instructions.map(() => false);
  for (const { result } of parts) needed[result] = true;
  for (const [index, instruction] of [...instructions.entries()].reverse())
    if (needed[index] && instruction.kind === 'call')
      for (const operand of instruction.operands) needed[operand] = true;
  return needed;
}

/** A bare sum's term is named by its text, without any comments within it. */
export function termName({ text }: Formula, { start, end }: Span): string {
  return text.slice(start, end).replace(/\s*#.*\s*/g, ' ');
}

export function compileFormula(formula: Formula, suggest: Suggest): Program {
  const compiler = new Compiler(suggest);
  const inLoss = new Set(lossStatements(formula));
  const terms: Program['terms'] = [];
  const results = formula.statements.map((statement) => {
    const { kind, label, expression } = statement;
    const pieces: [Expression, number][] = inLoss.has(statement) ? summands(expression) : [[expression, 1]];
    const parts = pieces.map(([piece, sign]) => ({
      result: compiler.emit(piece),
      sign,
      start: piece.start,
      end: piece.end,
    }));
    compiler.define(statement, parts[0].result);
    if (label && inLoss.has(statement) && (kind === 'term' || parts.length === 1))
      terms.push({ name: label.name, parts });
    else if (inLoss.has(statement))
      terms.push(...parts.map((part) => ({ name: termName(formula, part), parts: [part] })));
    return parts.map(({ result }) => result);
  });
  const { instructions } = compiler;
  const parts = terms.flatMap((term) => term.parts);
  return { formula, instructions, terms, results, needed: neededBy(instructions, parts) };
}

/** The names of a program's inputs, in the order of their first use. */
export function inputNames({ instructions }: Program): string[] {
  return [...new Set(instructions.flatMap((instruction) => (instruction.kind === 'input' ? instruction.name : [])))];
}

export function isRandom({ instructions, needed }: Program): boolean {
  return instructions.some((one, index) => needed[index] && one.kind === 'call' && SIGNATURES[one.name].random);
}
