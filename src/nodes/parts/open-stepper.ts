import type { Values } from '../../graph-runtime/node-api/define.ts';
import type { ParamValue, StepPick } from '../../graph-runtime/node-api/params.ts';
import { Stepper } from '../../ops/copying/stepper.ts';
import { requestOf as graphCutRequest } from '../patches/graph-cut.ts';
import { patchJob } from '../patches/patch-job.ts';
import { requestOf as quiltingRequest } from '../patches/quilting.ts';
import { requestOf as efrosLeungRequest } from '../pixels/efros-leung.ts';
import { pixelJob } from '../pixels/pixel-job.ts';
import { requestOf as weiLevoyRequest } from '../pixels/wei-levoy.ts';
import type { CopyJob } from './copy-job.ts';
import { jobOf } from './copy-solver.ts';

/** The node's own run gives the notes. */
const QUIET = { note: (): void => undefined };

/** Each takes its node's inputs and parameters. */
const JOBS = new Map<string, (inputs: never, params: never) => Promise<CopyJob>>([
  ['copy-solver', (inputs, params) => jobOf(inputs, params, QUIET)],
  ['quilting', async (inputs, params) => patchJob(await quiltingRequest(inputs, params), QUIET)],
  ['graph-cut', (inputs, params) => patchJob(graphCutRequest(inputs, params), QUIET)],
  ['efros-leung', (inputs, params) => pixelJob(efrosLeungRequest(inputs, params), QUIET)],
  ['wei-levoy', (inputs, params) => pixelJob(weiLevoyRequest(inputs, params), QUIET)],
]);

/** Call it as a node's `run` is called: on the CPU, in a tensor scope. The stepper holds no tensors. */
export async function openStepper(type: string, inputs: Values, params: Record<string, ParamValue>): Promise<Stepper> {
  const job = await JOBS.get(type)?.(inputs as never, params as never);
  if (!job) throw new Error(`A node of the type "${type}" cannot be stepped through by patches or pixels.`);
  return new Stepper(job.start, params.picks as readonly StepPick[] | undefined);
}
