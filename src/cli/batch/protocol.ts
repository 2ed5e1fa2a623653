// The messages between a batch and its workers. A job contains everything it needs except weights.
import { z } from 'zod';

export interface Job {
  /** A content hash: equal jobs have equal ids. */
  id: string;
  /** The document's text, with its photos embedded. */
  document: string;
  /** The weights that the id was made with, by model. A runner with other weights refuses the job. */
  weights: WeightHashes;
}

/** The content hash of each model's weights, or null if there are none. */
export type WeightHashes = Record<string, string | null>;

export const weightsAnswerSchema = z.union([
  z.object({ error: z.string() }),
  z.object({ hash: z.string().nullable() }),
]);
export type WeightsAnswer = z.infer<typeof weightsAnswerSchema>;

/** It may come from another machine, and its names become file names. */
export const outcomeSchema = z.union([
  z.object({ error: z.string() }),
  z.object({
    files: z.array(z.object({ name: z.string().regex(/^[\p{L}\p{M}\p{N}_-]+(\.[a-z-]+)+$/u), base64: z.string() })),
    notes: z.array(z.string()),
    ms: z.number(),
  }),
]);
export type Outcome = z.infer<typeof outcomeSchema>;

/** A job's own failure is an answer. A method rejects only if the runner itself has failed. */
export interface Runner {
  /** How many jobs to hand it at once. */
  capacity: number;
  /** Which weights it computes with. */
  weightsOf(model: string): Promise<WeightsAnswer>;
  run(job: Job): Promise<Outcome>;
  close(): Promise<void>;
}
