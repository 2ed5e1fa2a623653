// What passes between a batch and whoever computes its jobs. A job carries all that it needs but weights.
import { z } from 'zod';

export interface Job {
  /** The same for the same work. */
  id: string;
  /** With its photos. */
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
