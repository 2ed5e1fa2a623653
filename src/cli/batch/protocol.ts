// The messages between a batch and its workers. A job contains everything it needs except weights.
import { z } from 'zod';

export interface Job {
  /** A content hash: equal jobs have equal ids. */
  id: string;
  /** The document's text, with its photos embedded. */
  document: string;
}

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

export interface Runner {
  /** How many jobs to hand it at once. */
  capacity: number;
  run(job: Job): Promise<Outcome>;
  close(): Promise<void>;
}
