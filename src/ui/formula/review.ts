// What the editor shows about a formula's text: its faults, the shape of each line, and its TeX.
import { suggest } from '../../graph-runtime/document/errors.ts';
import { compileFormula, isRandom, type Program } from '../../ops/formula/compile.ts';
import { inferTypes, type ValueType } from '../../ops/formula/infer.ts';
import { parseFormula } from '../../ops/formula/parse.ts';
import { shapeText, sizeOf } from '../../ops/formula/shapes.ts';
import { depthOf, FormulaError, lossStatements, MAX_FORMULA_LENGTH, type Span } from '../../ops/formula/syntax.ts';
import { statementTex } from '../../ops/formula/tex.ts';

/** KaTeX is slow on what lies deeper, and nobody could read it. */
const MAX_TYPESET_DEPTH = 40;

export interface Finding extends Span {
  severity: 'error' | 'warning';
  message: string;
  /** Its buttons. */
  fixes?: { label: string; apply: () => void }[];
}

export interface ShapeNote {
  /** The end of its statement. */
  at: number;
  text: string;
}

export interface Review {
  text: string;
  /** Undefined if the text is not a formula yet. */
  program?: Program;
  findings: Finding[];
  shapes: ShapeNote[];
  /** For each statement. */
  tex: string[];
  /** Of the inputs and of the defined names. */
  types: ReadonlyMap<string, ValueType>;
  random: boolean;
}

/** Such as `128×128×60 … 8×8×120, 5 layers`. */
export function typeText({ layers, complex, constants }: ValueType): string {
  if (!constants && !complex && layers.length > 1 && layers.every(({ shape }) => sizeOf(shape) === 1))
    return `${layers.length} numbers`;
  const each = layers.map(({ shape }, i) =>
    constants ? `= ${Number(constants[i].toPrecision(6))}` : sizeOf(shape) === 1 ? 'number' : shapeText(shape),
  );
  const range = new Set(each).size === 1 ? each[0] : `${each[0]} … ${each.at(-1)?.replace('= ', '')}`;
  return `${complex ? 'complex ' : ''}${range}${layers.length > 1 ? `, ${layers.length} layers` : ''}`;
}

export function typeDetail({ layers }: ValueType): string {
  const lines = layers.map(({ name, shape }) => `${name && `${name}: `}${shapeText(shape)}`);
  return ['Width × height × channels', ...lines].join('\n');
}

function errorFinding({ message, span }: FormulaError): Finding {
  return { severity: 'error', message, ...span };
}

function compiled(text: string): Program | FormulaError {
  if (text.length > MAX_FORMULA_LENGTH)
    return new FormulaError(
      `A formula has at most ${MAX_FORMULA_LENGTH} characters, not ${text.length}. This one is not saved.`,
      {
        start: MAX_FORMULA_LENGTH,
        end: text.length,
      },
    );
  try {
    return compileFormula(parseFormula(text), suggest);
  } catch (error) {
    if (error instanceof FormulaError) return error;
    throw error;
  }
}

export function reviewFormula(text: string, inputs: ReadonlyMap<string, ValueType>): Review {
  const program = compiled(text);
  const named = new Map(inputs);
  const review: Review = { text, findings: [], shapes: [], tex: [], types: named, random: false };
  if (program instanceof FormulaError) return { ...review, findings: [errorFinding(program)] };
  const { types, errors } = inferTypes(program, (name) => inputs.get(name));
  const inLoss = new Set(lossStatements(program.formula));
  review.findings.push(...errors.map(errorFinding));
  for (const [i, statement] of program.formula.statements.entries()) {
    const { kind, label, expression, end } = statement;
    const results = program.results[i];
    const known = results.flatMap((result) => types[result] ?? []);
    if (known.length === results.length) {
      const texts = [...new Set(known.map(typeText))];
      review.shapes.push({ at: end, text: texts.join(' + ') });
      if (label && kind === 'definition') named.set(label.name, known[0]);
    }
    if (label && !program.needed[results[0]])
      review.findings.push({ ...label, severity: 'warning', message: `The loss does not use "${label.name}".` });
    const layered = results.map((result) => (types[result]?.layers.length ?? 1) > 1);
    review.tex.push(
      depthOf(expression) > MAX_TYPESET_DEPTH
        ? '\\text{(too long to typeset)}'
        : statementTex(statement, inLoss.has(statement) ? layered : undefined),
    );
  }
  return { ...review, program, random: isRandom(program) };
}
