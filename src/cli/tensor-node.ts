// Turns what the package's `defineNode` is given into a node's declaration.
import * as tf from '@tensorflow/tfjs-core';
import { z } from 'zod';
import { defineNode, type NodeDefinition, type Port, type Values } from '../graph-runtime/node-api/define.ts';
import { choice, number, type ParamSpec, toggle } from '../graph-runtime/node-api/params.ts';
import { leavesOf } from '../graph-runtime/values/tensor-tree.ts';
import { features } from '../nodes/wire-types/features.ts';
import { image } from '../nodes/wire-types/image/index.ts';
import { loss } from '../nodes/wire-types/loss.ts';
import { amount } from '../nodes/wire-types/number.ts';
import { InputError } from '../ops/errors.ts';
import { totalOf } from '../ops/losses/common.ts';
import type { Features, Image, Loss } from '../ops/values.ts';
import type { InputValues, NodeContext, NodeParam } from './api-types.ts';
import { opsTracking } from './tensor-ops.ts';

const PORTS: Record<keyof InputValues, (label: string) => Port<unknown>> = { image, features, loss, number: amount };

const name = z
  .string()
  .regex(/^[A-Za-z][\w-]{0,63}$/, 'must be a letter followed by letters, digits, hyphens or underscores');

const param = z.union(
  [
    z
      .strictObject({ default: z.number(), min: z.number(), max: z.number(), integer: z.boolean().optional() })
      .refine(
        (range) => range.min <= range.default && range.default <= range.max,
        'its default must be from min to max',
      )
      .refine((range) => !range.integer || Number.isInteger(range.default), 'its default must be a whole number'),
    z
      .strictObject({
        default: z.string(),
        options: z.array(z.string().regex(/^[^A-Z\s]+$/, 'must be one word in lower case')),
      })
      .refine((list) => list.options.includes(list.default), 'its default must be one of its options'),
    z.strictObject({ default: z.boolean() }),
  ],
  'must be { default, min, max } for a number, { default, options } for a choice, or { default } for a switch',
);

type Run = (inputs: Values, params: Values, context: NodeContext) => unknown;

const nodeSchema = z.strictObject({
  id: name,
  version: z.int().positive(),
  title: z.string().min(1).optional(),
  summary: z.string().optional(),
  formula: z.string().optional(),
  inputs: z
    .record(name, z.enum(['image', 'features', 'loss', 'number']))
    .refine(
      (inputs) => Object.values(inputs).some((type) => type !== 'number'),
      'one must be an image, features or a loss',
    ),
  params: z.record(name, param).default({}),
  output: z.enum(['image', 'features', 'loss']),
  run: z.custom<Run>((run) => typeof run === 'function', 'must be a function'),
  pytorch: z
    .string()
    .regex(/^\s*def \w+\(/m, 'must be Python that defines a function')
    .optional(),
});

const tensor = z.custom<tf.Tensor>(
  (value) => value instanceof tf.Tensor && !value.isDisposed,
  'must be a tensor from this call',
);
const map = tensor.refine(({ rank }) => rank === 4, 'must have the shape [batch, height, width, channels]');
const scalar = tensor.refine(({ size }) => size === 1, 'must be one number, such as ops.mean gives');
const tiles = z.literal([true, false, 'x', 'y'], 'must be true, false, "x" or "y"');
const someOf = (values: typeof tensor): z.ZodType<Record<string, tf.Tensor>> =>
  z.record(z.string(), values).refine((all) => Object.keys(all).length > 0, 'must not be empty');

const RESULTS = {
  image: z.object(
    { pixels: map.refine(({ shape }) => shape[3] === 1 || shape[3] === 3, 'must have 1 or 3 channels'), tiles },
    'must be { pixels, tiles }',
  ),
  features: z.object({ layers: someOf(map), tiles, kind: z.string().optional() }, 'must be { layers, tiles }'),
  loss: someOf(scalar),
};

function parsed<T>(schema: z.ZodType<T>, value: unknown, what: string): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const { message } = issue.code === 'invalid_key' ? issue.issues[0] : issue;
  throw new InputError(`${[what, ...(issue.path.length > 0 ? [issue.path.join('.')] : []), message].join(': ')}.`);
}

function specOfParam(label: string, given: NodeParam): ParamSpec {
  const described = { label, help: '' };
  if ('min' in given) return number({ ...described, ...given });
  if (!('options' in given)) return toggle({ ...described, ...given });
  return choice({ ...described, ...given, options: Object.fromEntries(given.options.map((value) => [value, value])) });
}

function inputValue(type: keyof InputValues, value: unknown): unknown {
  if (type === 'number') return value;
  if (type === 'loss') return totalOf(value as Loss);
  if (type === 'image') return { pixels: (value as Image).pixels, tiles: (value as Image).tiles };
  const { layers, tiles, kind } = value as Features;
  return { layers: Object.fromEntries(layers.map((layer) => [layer.name, layer.map])), tiles, kind };
}

function mapValues<A, B>(record: Record<string, A>, change: (value: A, name: string) => B): Record<string, B> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]));
}

export function declarationOf(given: unknown): Omit<NodeDefinition, 'category'> {
  const node = parsed(nodeSchema, given, 'defineNode');
  const { id, title = id, output, pytorch: python } = node;

  const outputValue = (result: unknown, inputs: Values, random: boolean): Image | Features | Loss => {
    const what = `The ${output} that run gave`;
    if (result instanceof Promise) throw new InputError('run cannot be async: a solver calls it at each step.');
    if (output === 'image') return parsed(RESULTS.image, result, what) as Image;
    if (output === 'loss') {
      const isRecord = typeof result === 'object' && result !== null && !(result instanceof tf.Tensor);
      const terms = isRecord ? parsed(RESULTS.loss, result, what) : { [title]: parsed(scalar, result, what) };
      return {
        title,
        random,
        terms: Object.entries(terms).map(([name, value]) => ({ name, value: tf.reshape(value, []) })),
      };
    }
    const made = parsed(RESULTS.features, result, what);
    const sources = Object.keys(inputs).flatMap((port) =>
      node.inputs[port] === 'features' ? (inputs[port] as Features) : [],
    );
    const like = sources.find(({ kind }) => kind === made.kind);
    if (made.kind !== undefined && !like) throw new InputError(`${what}: kind: must be that of an input.`);
    const layers = Object.entries(made.layers).map(([name, layer]) => ({ name, map: layer as tf.Tensor4D }));
    // A loss compares only features of one source, and the node may be on one side alone.
    return { source: like?.source ?? title, model: like?.model, kind: like?.kind, tiles: made.tiles, layers };
  };

  return defineNode({
    id,
    version: node.version,
    title,
    summary: node.summary ?? '',
    formula: node.formula,
    inputs: mapValues(node.inputs, (type, port) => PORTS[type](port)),
    params: mapValues(node.params, (spec, label) => specOfParam(label, spec)),
    outputs: { [output]: PORTS[output](output) },
    differentiable: true,
    run(inputs, params, context) {
      const values = mapValues(node.inputs, (type, port) => inputValue(type, inputs[port]));
      const varying = new WeakSet(
        Object.keys(values).flatMap((port) => (context.varies(port) ? leavesOf(values[port]) : [])),
      );
      let random = Object.keys(values).some((port) => node.inputs[port] === 'loss' && (inputs[port] as Loss).random);
      const checked = <T>(value: T): T => {
        if (leavesOf(value).some((leaf) => varying.has(leaf)))
          throw new InputError('once was given something that depends on the candidate, and so changes at each step.');
        return value;
      };
      const result = node.run(values, params, {
        ops: opsTracking(varying),
        zoom: context.zoom,
        get step() {
          random = true;
          return context.step ?? 0;
        },
        once: (compute) => context.once(() => checked(compute())),
      });
      return { [output]: outputValue(result, inputs, random) };
    },
    ...(python !== undefined && {
      pytorch(inputs, params, py) {
        const callee = py.define(python);
        const signature = new RegExp(`def ${callee}\\(([^)]*)`).exec(python)?.[1] ?? '';
        const own = [...Object.keys(node.inputs), ...Object.keys(node.params)];
        const takes = (word: string): boolean => !own.includes(word) && new RegExp(`\\b${word}\\b`).test(signature);
        const call = py.call(callee, [
          ...Object.entries(node.inputs).map(([port, type]) =>
            type === 'loss' ? `total_of(${inputs[port]})` : inputs[port],
          ),
          ...Object.keys(node.params).map((key) => py.literal(params[key])),
          ...(takes('step') ? [`step=${py.step}`] : []),
          ...(takes('zoom') ? [`zoom=${py.zoom ?? 1}`] : []),
        ]);
        return output === 'loss' ? py.call('as_loss', [py.literal(title), call]) : call;
      },
    }),
  });
}
