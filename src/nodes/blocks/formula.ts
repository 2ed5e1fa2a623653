import { suggest } from '../../graph-runtime/document/errors.ts';
import { defineNode, type Port } from '../../graph-runtime/node-api/define.ts';
import { NodeError } from '../../graph-runtime/node-api/errors.ts';
import { inputKey } from '../../graph-runtime/node-api/named-inputs.ts';
import { seed, text } from '../../graph-runtime/node-api/params.ts';
import { asFeatures } from '../../ops/features/layers.ts';
import { compileFormula, inputNames, isRandom, type Program } from '../../ops/formula/compile.ts';
import { formulaLoss, type Input, type Scope } from '../../ops/formula/evaluate.ts';
import { parseFormula } from '../../ops/formula/parse.ts';
import { reachOf } from '../../ops/formula/reach.ts';
import { RESERVED_NAMES } from '../../ops/formula/shapes.ts';
import { FUNCTION_NAMES } from '../../ops/formula/signatures.ts';
import { FormulaError, MAX_FORMULA_LENGTH } from '../../ops/formula/syntax.ts';
import { memoize } from '../../ops/memoize.ts';
import { Random } from '../../ops/random.ts';
import { isImage } from '../../ops/values.ts';
import { colourFor } from '../wire-types/image/index.ts';
import { loss } from '../wire-types/loss.ts';

function inputOf(label: string, value: unknown, note: (text: string) => void): Input {
  return isImage(value) ? asFeatures(colourFor(label, value, note)) : (value as Input);
}

function operand(label: string): Port<Input | undefined> {
  const adapt: Port<Input>['adapt'] = (value, note) => inputOf(label, value, note);
  return { type: 'features', also: ['image', 'number', 'loss'], label, optional: true, adapt };
}

const inputs: Record<string, Port<Input | undefined>> = Object.fromEntries(
  [...'abcd'].map((name) => [name, operand(name)]),
);

function pointingAtFaults<T>(formula: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    const { start, end } = error.span;
    const lines = formula.slice(0, start).split('\n');
    const place = `${formula.includes('\n') ? `line ${lines.length}, ` : ''}column ${lines[lines.length - 1].length + 1}`;
    throw new NodeError(`At ${place}: ${error.message}`, { spot: { param: 'formula', start, end } });
  }
}

const programOf = memoize(
  (formula: string): Program => pointingAtFaults(formula, () => compileFormula(parseFormula(formula), suggest)),
  32,
);

export default defineNode({
  id: 'formula',
  version: 1,
  title: 'Formula',
  summary: 'A loss that you write in a few lines.',
  help: `Write name = … to name a value, name: … for a term of the loss, and # before a comment. Any other name becomes an input, which takes features, a picture, a Number or a loss. A term is worked out on each layer, must give one number there, and is added up over the layers.\nThe functions are ${FUNCTION_NAMES.join(', ')}.`,
  inputs,
  namedInputs: { param: 'formula', port: operand('Input'), reserved: RESERVED_NAMES },
  params: {
    formula: text({
      label: 'Formula',
      help: 'What to minimise.',
      default: 'sum((gram(a) - gram(b))^2) / sum(gram(b)^2)',
      maxLength: MAX_FORMULA_LENGTH,
      language: 'formula',
      main: true,
    }),
    seed: { ...seed(), help: 'For the random draws of directions().', added: true },
  },
  outputs: { loss: loss() },
  differentiable: true,
  // A mistyped formula fails before any solver starts.
  load: (_, { formula }) => Promise.resolve(void programOf(formula)),
  locality({ formula }) {
    const margin = reachOf(programOf(formula));
    return Number.isFinite(margin) ? { margin, stride: 1 } : undefined;
  },
  run(wired, { formula, seed }, context) {
    const program = programOf(formula);
    const given = inputNames(program).flatMap((name): [string, Input][] => {
      const value = wired[inputKey(name)];
      return value === undefined ? [] : [[name, inputOf(name, value, (text) => context.note(text))]];
    });
    const scope: Scope = {
      inputs: new Map(given),
      varies: (name) => context.varies(inputKey(name)),
      once: (compute) => context.once(compute),
      random: () => Random.seeded(seed, context.step),
    };
    return { loss: pointingAtFaults(formula, () => formulaLoss(program, scope)) };
  },
  async pytorch(wired, { formula, seed }, py) {
    const { formulaInPython, pythonHelpers } = await import('../../ops/formula/python.ts');
    const program = programOf(formula);
    py.define(pythonHelpers(program));
    const name = py.define(pointingAtFaults(formula, () => formulaInPython(program, py.name('formula_terms'), py)));
    const given = inputNames(program).map((input) => wired[inputKey(input)]);
    return isRandom(program) ? py.call(name, [...given, py.step], { seed }) : py.call(name, given);
  },
});
