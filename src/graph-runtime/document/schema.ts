import { z } from 'zod';

import { assetHash, type ParamValue } from '../node-api/params.ts';

export const FORMAT = 'texloom';
export const MAX_NODES = 20_000;

/** An output's id becomes a file name and `--set` splits at dots, so ids hold no dots or slashes. */
export const NODE_ID = /^[\p{L}\p{M}\p{N}_-]{1,64}$/u;

const nodeId = z.string().regex(NODE_ID, 'must be 1 to 64 letters, digits, hyphens or underscores');
const name = z
  .string()
  .regex(/^[A-Za-z][\w-]{0,63}$/, 'must be a letter followed by letters, digits, hyphens or underscores');

const pair = z.tuple([z.number(), z.number()]);
const source = z.object({ node: nodeId, port: name });

// Loose, so that a node of unknown type is saved back with all that it came with.
const node = z.looseObject({
  id: nodeId,
  type: z.string().min(1),
  version: z.int().positive().default(1),
  title: z.string().optional(),
  position: pair.default([0, 0]),
  bypassed: z.boolean().optional(),
  collapsed: z.boolean().optional(),
  params: z.record(name, z.custom<ParamValue>()).default({}),
  inputs: z.record(name, source).default({}),
});

const control = z.object({
  name,
  label: z.string(),
  targets: z.array(z.object({ node: nodeId, param: name })).min(1),
});

const annotation = z.object({
  id: nodeId,
  kind: z.enum(['note', 'frame']),
  text: z.string(),
  position: pair,
  size: pair,
});

const graph = z.object({
  title: z.string().default('Untitled'),
  description: z.string().default(''),
  controls: z.array(control).default([]),
  nodes: z.array(node).max(MAX_NODES),
  annotations: z.array(annotation).max(MAX_NODES).optional(),
});

const group = graph.extend({ id: nodeId });

const value = z.custom<ParamValue>((given) => given !== undefined, 'must be given');

/** One change to a graph: a parameter, the wire into an input, or a bypass. A check accepts `to`, or any number in `range`. */
const lessonEdit = z.union(
  [
    z
      .strictObject({ node: nodeId, param: name, from: value, to: value, range: pair.optional() })
      .refine(({ to, range }) => !range || (typeof to === 'number' && range[0] <= to && to <= range[1]), {
        error: 'must have a "range" that holds its "to"',
      }),
    z.strictObject({ node: nodeId, input: name, from: source.nullable(), to: source.nullable() }),
    z.strictObject({ node: nodeId, bypassed: z.boolean() }),
  ],
  'must have a "node", and either "param" or "input" with "from" and "to", or "bypassed"',
);

const channel = z.int().nonnegative();

const lessonView = z.object({
  node: nodeId,
  port: name.optional(),
  /** An output that is drawn over the picture. */
  overlay: name.optional(),
  tiled: z.boolean().optional(),
  /** A node whose picture is shown next to it, at the same scale. */
  beside: nodeId.optional(),
  /** Opens a copying node's step view at this step, counted from 0. */
  step: z.int().nonnegative().optional(),
  /** An entry of the node's Gram matrix. */
  entry: z.object({ layer: z.string(), row: channel, column: channel }).optional(),
});

export const MAX_CHOICES = 6;

const question = z
  .object({ choices: z.array(z.string()).min(2).max(MAX_CHOICES), answer: z.int().nonnegative() })
  .refine(({ choices, answer }) => answer < choices.length, 'must have an "answer" that counts its choices from 0');

/** What format 2 added to a step. */
const interactiveFields = {
  view: lessonView.optional(),
  /** Made as the step opens. */
  setup: z.array(lessonEdit).optional(),
  question: question.optional(),
  /** The learner's task. With a `question`, it is made for them once they have answered. */
  solution: z.array(lessonEdit).optional(),
  hint: z.string().optional(),
  /** These two apply once the question is answered or the task done. */
  explanation: z.string().optional(),
  resultView: lessonView.optional(),
};

export const INTERACTIVE_FIELDS = Object.keys(interactiveFields) as (keyof typeof interactiveFields)[];

/** It may name nodes that are no longer there; those are passed over. */
const lessonStep = z.object({
  text: z.string(),
  nodes: z.array(nodeId).default([]),
  change: z
    .object({
      label: z.string(),
      settings: z.array(z.object({ node: nodeId, param: name, value: z.custom<ParamValue>() })),
    })
    .optional(),
  ...interactiveFields,
});

export const documentSchema = graph.extend({
  groups: z.array(group).max(MAX_NODES).optional(),
  lesson: z.array(lessonStep).optional(),
});

/** Base64 by hash. */
export const assetsSchema = z.object({ assets: z.record(assetHash, z.string()).default({}) });

export type GraphDocument = z.infer<typeof documentSchema>;
export type Graph = z.infer<typeof graph>;
export type Group = z.infer<typeof group>;
export type Annotation = z.infer<typeof annotation>;
export type LessonStep = z.infer<typeof lessonStep>;
export type LessonEdit = z.infer<typeof lessonEdit>;
export type LessonView = z.infer<typeof lessonView>;
export type GraphNode = z.infer<typeof node>;
export type Source = z.infer<typeof source>;
/** A named value. It lives in the parameters that it is bound to, and is read from the first. */
export type Control = z.infer<typeof control>;

/** A document and the files that it refers to, by hash. */
export interface Bundle {
  document: GraphDocument;
  assets: Map<string, Uint8Array>;
}
