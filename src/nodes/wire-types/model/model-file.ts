// The `*.texloom-model.json` format, and reading Distill's.
import { fromUint8Array, isValid, toUint8Array } from 'js-base64';
import { z } from 'zod';
import { parseJson, validate } from '../../../graph-runtime/document/json.ts';
import { DECODER_HIDDEN_LAYERS, MAX_CELL_SIZE, POSITION_INPUTS } from '../../../ops/automata/decoder.ts';
import { distillAutomaton, distillSchema } from '../../../ops/automata/distill.ts';
import {
  type Automaton,
  type Dense,
  MAX_CHANNELS,
  MAX_LAYERS,
  MAX_SCALES,
  MAX_UNITS,
  PERCEPTIONS,
  RULES,
} from '../../../ops/automata/model.ts';
import { formatBytes, InputError } from '../../../ops/errors.ts';
import { shortest } from '../../../ops/numbers-text.ts';
import { ACTIVATIONS, countOfNumbers, MAX_HIDDEN, type SineNetwork } from '../../../ops/sine/network.ts';
import type { Generator } from './value.ts';

const FORMAT = 'texloom-model';
/** Version 2 added an automaton's scales, decoder and bound. */
const VERSION = 2;
const MAX_BYTES = 32e6;
const SUBJECT = 'model';

const float = z.number().min(-1e30).max(1e30);
/** Little-endian 32-bit floats in base64. */
const floats = z.string().transform((text, context) => {
  const bytes = isValid(text) && toUint8Array(text);
  const values = bytes && bytes.length % 4 === 0 ? new Float32Array(bytes.buffer) : undefined;
  if (values?.every(Number.isFinite)) return values;
  context.addIssue('must be finite 32-bit floats in base64');
  return z.NEVER;
});
const units = z.int().min(1).max(MAX_UNITS);
const dense = z.object({ inputs: units, outputs: units, weights: floats, bias: floats.optional() });

const automatonSchema = z.object({
  kind: z.literal('automaton'),
  name: z.string().max(200),
  channels: z.int().min(3).max(MAX_CHANNELS),
  perception: z.object({
    kind: z.literal('perception'),
    method: z.enum(PERCEPTIONS),
    side: z.literal([3, 5, 7]),
    scales: z.int().min(2).max(MAX_SCALES).optional(),
  }),
  rule: z.object({
    kind: z.literal('rule'),
    method: z.enum(RULES),
    rate: z.number().min(0).max(1),
    filter: z.array(float).length(9),
    threshold: float,
    noise: z.number().min(0).max(1),
  }),
  gain: float,
  limit: float.min(0),
  bound: float.positive().optional(),
  filters: floats,
  layers: z
    .array(dense)
    .min(2)
    .max(MAX_LAYERS + 1),
  decoder: z
    .object({ cellSize: z.int().min(1).max(MAX_CELL_SIZE), layers: z.array(dense).length(DECODER_HIDDEN_LAYERS + 1) })
    .optional(),
});

const sineSchema = z.object({
  kind: z.literal('sine'),
  hidden: z.array(z.int().min(1).max(MAX_HIDDEN.units)).min(1).max(MAX_HIDDEN.layers),
  activation: z.enum(Object.keys(ACTIVATIONS) as SineNetwork['activation'][]),
  numbers: z.array(float).transform((values) => Float32Array.from(values)),
});

/** Whether the layers lead from `first` values to `last`. */
function isChain(layers: Dense[], first: number, last: number): boolean {
  const sides = [first, ...layers.map(({ outputs }) => outputs)];
  return (
    sides.at(-1) === last &&
    layers.every(
      ({ inputs, outputs, weights, bias }, i) =>
        inputs === sides[i] && weights.length === inputs * outputs && (!bias || bias.length === outputs),
    )
  );
}

/** The kernels do no bounds checks, so the sizes are validated here. */
function hasFittingSizes({ channels, perception: { method, side }, filters, layers, decoder }: Automaton): boolean {
  const raw = method === 'convolution';
  return (
    (raw ? side === 3 && filters.length === 0 : filters.length === 4 * side * side) &&
    isChain(layers, (raw ? side * side : 4) * channels, channels) &&
    (!decoder || isChain(decoder.layers, POSITION_INPUTS + channels, 3))
  );
}

function readOwn(raw: object): Generator {
  if (!('format' in raw) || raw.format !== FORMAT)
    throw new InputError(`This is not a model: it has neither "format": "${FORMAT}" nor Distill's "model_names".`);
  const { version } = validate(z.object({ version: z.int().positive() }), raw, SUBJECT);
  if (version > VERSION)
    throw new InputError(
      `This model is in format ${version}, and this Texloom reads up to ${VERSION}. Update Texloom.`,
    );
  const model = validate(z.discriminatedUnion('kind', [automatonSchema, sineSchema]), raw, SUBJECT);
  if (model.kind === 'sine' ? model.numbers.length !== countOfNumbers(model.hidden) : !hasFittingSizes(model))
    throw new InputError("The model's numbers do not fit the sizes of its layers.");
  if (model.kind === 'automaton' && model.perception.scales && (model.perception.method !== 'fixed' || model.limit > 0))
    throw new InputError('Perception on several scales needs fixed filters and a limit of 0.');
  return model;
}

/** A file of many models also gives their names. */
export function readModel(source: string | Uint8Array, index = 0): Generator {
  if (source.length > MAX_BYTES) throw new InputError(`A model file may have at most ${formatBytes(MAX_BYTES)}.`);
  const raw = Object(parseJson(source, SUBJECT)) as object;
  if (!('model_names' in raw)) return readOwn(raw);
  const file = validate(distillSchema, raw, SUBJECT);
  const choices = file.model_names;
  if (index >= choices.length)
    throw new InputError(`The file has models 0 to ${choices.length - 1}, so there is no ${index}.`);
  return { ...distillAutomaton(file, index), choices };
}

/** The oldest format that holds the model. Older readers drop the fields that they do not know, so they must refuse it. */
function versionFor(model: Generator): number {
  return model.kind === 'automaton' && (model.decoder || model.perception.scales || model.bound) ? 2 : 1;
}

export function writeModel(model: Generator): string {
  const fields =
    model.kind === 'sine'
      ? { ...model, gallery: undefined, numbers: Array.from(model.numbers, shortest) }
      : { ...model, choices: undefined };
  const packed = (_: string, value: unknown): unknown =>
    value instanceof Float32Array ? fromUint8Array(new Uint8Array(value.slice().buffer)) : value;
  return `${JSON.stringify({ format: FORMAT, version: versionFor(model), ...fields }, packed)}\n`;
}
