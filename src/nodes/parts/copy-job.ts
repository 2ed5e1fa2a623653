// What a copying node asks of an engine, and how the engine's run becomes the node's outputs.
import type { RunContext, Task } from '../../graph-runtime/node-api/define.ts';
import type { Workload } from '../../graph-runtime/node-api/workload.ts';
import type { Method, Neighbourhood } from '../../ops/copying/method.ts';
import { type CopyRun, type Pick as StepPick, Script } from '../../ops/copying/steps.ts';
import type { Size } from '../../ops/image/bitmap.ts';
import type { Arena } from '../../ops/kernels/arena.ts';
import type { Copy, Work } from '../../ops/patches/work.ts';
import type { Image, Tiling } from '../../ops/values.ts';
import { copyOutputs, runToCompletion } from '../patches/copy-outputs.ts';

export type Notes = Pick<RunContext, 'note'>;

export interface CopyRequest<N extends Neighbourhood = Neighbourhood> extends Size {
  /** What errors call the method. */
  name: string;
  method: Method<N>;
  /** With all of its maps. */
  exemplar: Image;
  avoid?: Image;
  /** Only this part of the exemplar is made anew, and the result has the exemplar's size. */
  hole?: Image;
  tile: Tiling;
  seed: number;
  allMaps?: boolean;
}

/** A request that has been checked and read into plain arrays. It holds no tensors. */
export interface CopyJob {
  /** Every call gives the same run. */
  start: (script: Script, arena: Arena) => CopyRun;
  /** How the result tiles. */
  tile: Tiling;
  workload: Omit<Workload, 'preview'>;
  /** It runs on a material's guide, and perhaps on a hole in it only. */
  material?: { mends: boolean };
}

const TICK_EVERY_MS = 4;

/** A tick costs more than one pixel's step, so steps are gathered. */
function* progressOf(run: CopyRun): Work<Copy> {
  try {
    for (let due = 0; ;) {
      const next = run.next();
      if (next.done) return next.value;
      if (performance.now() < due) continue;
      const step = next.value;
      yield { done: step.index, total: step.total, fraction: step.fraction, picture: () => step.picture() };
      due = performance.now() + TICK_EVERY_MS;
    }
  } finally {
    run.return(undefined as never);
  }
}

export async function runJob(
  job: CopyJob,
  exemplar: Image,
  context: Notes,
  task: Pick<Task<Record<string, unknown>>, 'tick'>,
  picks: readonly StepPick[] = [],
): ReturnType<typeof copyOutputs> {
  const script = new Script(picks);
  const copy = await runToCompletion(task, (arena) => progressOf(job.start(script, arena)));
  const ignored = [...script.ignored].map((step) => step + 1);
  if (ignored.length > 0)
    context.note(
      `Not using the pick at step ${ignored.join(', ')}: with these settings nothing may be copied from there.`,
    );
  return copyOutputs(
    copy,
    job.tile,
    exemplar,
    job.material && { ...job.material, run: (start) => runToCompletion(task, start) },
  );
}
