// A run as the history stores it.
import { z } from 'zod';
import { assetHash } from '../../graph-runtime/node-api/params.ts';

/** Raise it when a stored run changes its shape or its meaning. */
export const RUN_FORMAT = 1;

const bytes = z.custom<Uint8Array>((value) => value instanceof Uint8Array);
const side = z.int().positive();

/** What lists and the budget need. It is small, and the only part that changes. */
export const runSchema = z.object({
  format: z.literal(RUN_FORMAT),
  /** The id of its document. That may be gone: an unchanged preset is not kept. */
  owner: z.string().regex(/^[^/]+$/),
  /** Equal for equal pictures. */
  id: z.string().regex(/^[\w-]+$/),
  /** Counts the document's runs from 1. */
  number: z.int().positive(),
  finishedAt: z.number(),
  name: z.string(),
  starred: z.boolean(),
  /** The document's title at the time. */
  title: z.string(),
  /** The node that the picture is of, and its title unless it is the main result. */
  node: z.string(),
  output: z.string().optional(),
  /** How its graph differs from that of the run before, in a few words. */
  change: z.string(),
  width: side,
  height: side,
  ms: z.number(),
  resumedAt: z.number().optional(),
  backend: z.string(),
  networks: z.array(z.string()),
  /** By the model that measured the distance. */
  measures: z.record(z.string(), z.record(z.string(), z.number())),
  /** The files that its graph refers to. */
  assets: z.array(assetHash),
  /** What it counts against the budget. */
  bytes: z.number().nonnegative(),
});

const values = z.array(z.number().nullable());

const curvesSchema = z
  .object({
    lossKey: z.string(),
    steps: z.array(z.number()).min(1),
    curve: values,
    terms: z.array(z.object({ name: z.string(), values })),
  })
  .refine(({ steps, curve, terms }) =>
    [curve, ...terms.map((term) => term.values)].every(({ length }) => length === steps.length),
  );

/** Each part is a record of its own, so that damage to one leaves the others. */
export const PART_SCHEMAS = {
  /** The output of `saveDocument`, without assets. */
  graph: z.object({ text: z.string(), curves: curvesSchema.optional() }),
  pictures: z.object({ picture: bytes, middle: bytes.optional() }),
  thumbnail: bytes,
};

export type Run = z.infer<typeof runSchema>;
export type RunCurves = z.infer<typeof curvesSchema>;
export type RunParts = { [Part in keyof typeof PART_SCHEMAS]: z.infer<(typeof PART_SCHEMAS)[Part]> };

export interface WholeRun {
  run: Run;
  parts: Partial<RunParts>;
}

/** Allows for the `Run` itself. */
const RUN_BYTES = 1000;

export function bytesOfParts({ graph, pictures, thumbnail }: Partial<RunParts>): number {
  const files = [pictures?.picture, pictures?.middle, thumbnail];
  return files.reduce((sum, file) => sum + (file?.length ?? 0), RUN_BYTES + JSON.stringify(graph ?? '').length);
}

export function keyOf({ owner, id }: Pick<Run, 'owner' | 'id'>): string {
  return `${owner}/${id}`;
}

export function nameOf({ name, number }: Run): string {
  return name || `Run ${number}`;
}

export function countRuns(count: number): string {
  return `${count} ${count === 1 ? 'run' : 'runs'}`;
}

/** Undefined for a damaged record. Throws for one that a later release wrote. */
export function parseRun(value: unknown): Run | undefined {
  const format = z.object({ format: z.number() }).safeParse(value).data?.format ?? 0;
  if (format > RUN_FORMAT)
    throw new Error(`It is in format ${format}, and this Texloom reads up to ${RUN_FORMAT}. Update Texloom.`);
  return runSchema.safeParse(value).data;
}
