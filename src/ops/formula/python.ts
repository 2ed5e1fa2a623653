// A formula as a Python function, line for line.
import { inputNames, isRandom, type Program, resolveCall, termName } from './compile.ts';
import { FUNCTIONS, type LayerFunctionName } from './functions.ts';
import { AT_RANKS_PYTHON } from './functions/distributions.ts';
import LAYERS_PYTHON from './layers.py?raw';
import { AXES, type Axis, CONSTANTS } from './shapes.ts';
import { type FunctionName, SIGNATURES } from './signatures.ts';
import {
  ATOM,
  type Call,
  depthOf,
  type Expression,
  FormulaError,
  lossStatements,
  NEGATION,
  precedenceOf,
  type Statement,
  summands,
} from './syntax.ts';

/** Python's parser takes no more parentheses within each other. */
const MAX_DEPTH = 190;

const DIMENSIONS: Record<Axis, number> = { channels: 1, height: 2, width: 3 };

/** Python's keywords, and the other names that the function's body reads. */
const RESERVED =
  `False None True and as assert async await break class continue def del elif else except finally for from
  global if import in is lambda nonlocal not or pass raise return try while with yield
  Loss Random as_layers draws math seed step term_of terms`.split(/\s+/);

const OPERATOR_NAMES: Partial<Record<FunctionName, string>> = {
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '/': 'div',
  '^': 'pow',
  '@': 'matmul',
  'negative x': 'neg',
  'min(x, y)': 'minimum',
  'max(x, y)': 'maximum',
};

/** The prefix keeps `sum`, `min` and `abs` apart from Python's own. */
function pythonName(name: FunctionName): string {
  return `f_${OPERATOR_NAMES[name] ?? name}`;
}

function definitionOf(name: LayerFunctionName): string {
  const { takes, tiles = 'common' } = SIGNATURES[name];
  const maps = takes.filter(({ kind }) => kind === 'map' || kind === 'like').length;
  const rule = name === 'sum' || name === 'mean' ? 'named' : name === 'resize' ? 'first' : tiles;
  const options = [...(maps === 1 ? [] : [`maps=${maps}`]), ...(rule === 'common' ? [] : [`tiling="${rule}"`])];
  return `@on_layers(${options.join(', ')})\ndef ${pythonName(name)}${FUNCTIONS[name].python.replace(/^(\(.*?\):) /, '$1\n    ')}`;
}

/** The definitions that a translated formula needs. The class of its values calls every operator. */
export function pythonHelpers({ instructions, needed }: Program): string {
  const called = new Set(instructions.flatMap((one, index) => (needed[index] && one.kind === 'call' ? one.name : [])));
  const definitions = (Object.keys(FUNCTIONS) as LayerFunctionName[])
    .filter((name) => called.has(name) || /^(\W|negative x)$/.test(name))
    .map(definitionOf);
  const ranks = definitions.some((source) => source.includes('at_ranks(')) ? [AT_RANKS_PYTHON] : [];
  return [LAYERS_PYTHON, ...ranks, ...definitions].join('\n\n\n');
}

/** A user's text gets into Python only through these. */
export interface Quoting {
  literal(text: string): string;
  comment(text: string): string;
}

class Translator {
  private readonly names = new Map<string, string>();
  private readonly taken = new Set(RESERVED);
  private readonly terms = new Set<string>();

  constructor(
    private readonly program: Program,
    private readonly quoting: Quoting,
  ) {}

  /** The name itself where Python allows. Other letters go by their code, since Python takes some of them for equal. */
  nameOf(name: string): string {
    let safe = this.names.get(name);
    if (safe) return safe;
    const ascii = name.replace(/\W/gu, (letter) => `u${letter.codePointAt(0)?.toString(16)}`);
    for (safe = ascii.replace(/^(?=_|f_)/, 'v'); this.taken.has(safe);) safe += '_';
    this.names.set(name, safe);
    this.taken.add(safe);
    return safe;
  }

  linesOf(statement: Statement, index: number): string[] {
    const { formula, needed, results } = this.program;
    const { kind, label, expression } = statement;
    if (depthOf(expression) > MAX_DEPTH)
      throw new FormulaError(
        `Python takes nothing nested over ${MAX_DEPTH} deep. Name its parts on lines of their own.`,
        statement,
      );
    if (label && !lossStatements(formula).includes(statement)) {
      const line = `${this.nameOf(label.name)} = ${this.code(expression)}`;
      return [needed[results[index][0]] ? line : `# Not used: ${line}`];
    }
    const parts = summands(expression).map(([part, sign]) => ({
      part,
      code: `${sign < 0 ? '-' : ''}term_of(${this.code(part)})`,
    }));
    if (!label || (kind === 'definition' && parts.length > 1))
      return parts.map(({ part, code }) => this.term(termName(formula, part), code));
    return [
      this.term(
        label.name,
        parts
          .map(({ code }) => code)
          .join(' + ')
          .replaceAll(' + -term_of(', ' - term_of('),
      ),
    ];
  }

  /** A dict has each name once, so terms of one name are added up. */
  private term(name: string, code: string): string {
    const term = `terms[${this.quoting.literal(name)}]`;
    const earlier = this.terms.has(name) ? `${term} + ` : '';
    this.terms.add(name);
    return `${term} = ${earlier}${code}`;
  }

  /** Numbers are floats, but for plain `counts`: Python would work out any power of whole numbers exactly. */
  private code(expression: Expression, weakest = 0, counts = false): string {
    if (expression.kind === 'text') return this.quoting.literal(expression.text);
    if (expression.kind === 'name')
      return CONSTANTS.has(expression.name) ? `math.${expression.name}` : this.nameOf(expression.name);
    if (expression.kind === 'number') return String(expression.value).replace(/^\d+$/, counts ? '$&' : '$&.0');
    const precedence = precedenceOf(expression);
    const code = precedence === ATOM ? this.call(expression) : this.operator(expression, precedence);
    return precedence < weakest ? `(${code})` : code;
  }

  private operator({ name, operands: [left, right] }: Call, precedence: number): string {
    if (precedence === NEGATION) return `-${this.code(left, NEGATION)}`;
    if (name === '^') return `${this.code(left, ATOM)} ** ${this.code(right, NEGATION, true)}`;
    return `${this.code(left, precedence)} ${name} ${this.code(right, precedence + 1)}`;
  }

  private call(call: Call): string {
    const resolved = resolveCall(call);
    const name = resolved.name as FunctionName;
    const { takes, axes: defaultAxes, random } = SIGNATURES[name];
    const axes = resolved.axes ?? (defaultAxes?.length === AXES.length ? undefined : defaultAxes);
    const dimensions = axes?.map((axis) => DIMENSIONS[axis]).sort();
    const parts = [
      ...resolved.operands.map((operand, i) => this.code(operand, 0, takes[i].kind !== 'map')),
      ...(dimensions ? [`dim=${dimensions.length === 1 ? dimensions[0] : `(${dimensions.join(', ')})`}`] : []),
      ...(random ? ['draws=draws'] : []),
    ];
    return `${pythonName(name)}(${parts.join(', ')})`;
  }
}

/** A function that takes the inputs in the order of `inputNames`, then `step` and `seed` if it is random. */
export function formulaInPython(program: Program, functionName: string, quoting: Quoting): string {
  const { statements, comments } = program.formula;
  const translator = new Translator(program, quoting);
  const inputs = inputNames(program).map((name) => translator.nameOf(name));
  const random = isRandom(program);
  // A comment within or behind a statement goes above it.
  const { text } = program.formula;
  const endOfLine = (at: number): number => `${text}\n`.indexOf('\n', at);
  const lines = [
    ...comments.map(({ start, text: words }) => ({ at: start, code: [quoting.comment(words)] })),
    ...statements.map((statement, i) => ({ at: endOfLine(statement.end), code: translator.linesOf(statement, i) })),
  ].sort((a, b) => a.at - b.at);
  const body = [
    ...(inputs.length > 0 ? [`${inputs.join(', ')} = ${inputs.map((name) => `as_layers(${name})`).join(', ')}`] : []),
    ...(random ? ['draws = Random(seed, step)'] : []),
    'terms = {}',
    ...lines.flatMap(({ code }) => code),
    'return Loss("Formula", terms)',
  ];
  const parameters = [...inputs, ...(random ? ['step', 'seed'] : [])];
  return `def ${functionName}(${parameters.join(', ')}):\n${body.join('\n').replace(/^/gm, '    ')}`;
}
