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
export type GraphNode = z.infer<typeof node>;
export type Source = z.infer<typeof source>;
/** A named value. It lives in the parameters that it is bound to, and is read from the first. */
export type Control = z.infer<typeof control>;

/** A document and the files that it refers to, by hash. */
export interface Bundle {
  document: GraphDocument;
  assets: Map<string, Uint8Array>;
}
