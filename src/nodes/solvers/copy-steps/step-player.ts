// The editor's stepper: it follows one copying node through the edits of a document.
import { Mutex } from 'async-mutex';
import type { GraphDocument } from '../../../graph-runtime/document/schema.ts';
import { yieldToEvents } from '../../../graph-runtime/evaluation/long-task.ts';
import { makePlan, type Plan, type Step } from '../../../graph-runtime/evaluation/plan.ts';
import type { Registry } from '../../../graph-runtime/node-api/define.ts';
import type { Host } from '../../../graph-runtime/node-api/host.ts';
import type { StepPick } from '../../../graph-runtime/node-api/params.ts';
import type { Session } from '../../../graph-runtime/session/session.ts';
import type { SeekOptions, Stepper } from '../../../ops/copying/stepper.ts';
import { openStepper } from '../../parts/open-stepper.ts';
import { stepOfPixel } from './find-step.ts';
import { type StepFrame, stepFrame } from './step-frame.ts';

export interface StepRequest {
  document: GraphDocument;
  /** In the unfolded graph. */
  id: string;
  step: number;
  /** Whose cost map is wanted. */
  page?: number;
}

export type OnProgress = (step: number, total: number) => void;

const CANDIDATES = 5;
const PROGRESS_EVERY_MS = 200;

/** Equal for two runs that differ in nothing but their picks. */
function identityOf({ steps }: Plan, { node, params }: Step): string {
  const inputs = Object.entries(node.inputs).map(([name, source]) => [name, steps.get(source.node)?.key, source.port]);
  return JSON.stringify([node.type, { ...params, picks: undefined }, inputs.sort()]);
}

/** Each call gives undefined if a later one has taken over. */
export class StepPlayer {
  private open: { identity: string; stepper: Stepper } | undefined;
  private latest = new AbortController();
  private readonly lock = new Mutex();

  constructor(
    private readonly session: Pick<Session<unknown>, 'callInPlaceOf'>,
    private readonly registry: Registry,
    private readonly host: Host,
  ) {}

  frame(request: StepRequest, onProgress?: OnProgress): Promise<StepFrame | undefined> {
    return this.withStepper(request, onProgress, async (stepper, pause) =>
      stepFrame(await stepper.seek(request.step, { candidates: CANDIDATES, pause }), request.page),
    );
  }

  /** The pixel is one of the picture before the request's step. The step is undefined if none makes it. */
  find(
    request: StepRequest,
    pixel: readonly number[],
    onProgress?: OnProgress,
  ): Promise<{ step?: number } | undefined> {
    return this.withStepper(request, onProgress, async (stepper, pause) => ({
      step: await stepOfPixel(stepper, request.step, pixel, pause),
    }));
  }

  close(): Promise<void> {
    this.takeOver();
    return this.lock.runExclusive(() => this.dispose());
  }

  private dispose(): void {
    this.open?.stepper.dispose();
    this.open = undefined;
  }

  private takeOver(): AbortSignal {
    this.latest.abort();
    return (this.latest = new AbortController()).signal;
  }

  private withStepper<T>(
    request: StepRequest,
    onProgress: OnProgress | undefined,
    use: (stepper: Stepper, pause: SeekOptions['pause']) => Promise<T>,
  ): Promise<T | undefined> {
    const signal = this.takeOver();
    let due = performance.now() + PROGRESS_EVERY_MS;
    const pause: SeekOptions['pause'] = async (step, total) => {
      await yieldToEvents();
      signal.throwIfAborted();
      if (performance.now() < due) return;
      onProgress?.(step, total);
      due = performance.now() + PROGRESS_EVERY_MS;
    };
    return this.lock.runExclusive(async () => {
      try {
        return await use(await this.stepperFor(request, signal), pause);
      } catch (error) {
        if (signal.aborted) return undefined;
        throw error;
      }
    });
  }

  private async stepperFor({ document, id }: StepRequest, signal: AbortSignal): Promise<Stepper> {
    signal.throwIfAborted();
    const plan = await makePlan(document, this.registry, this.host);
    const step = plan.steps.get(id);
    const identity = step ? identityOf(plan, step) : '';
    if (this.open?.identity !== identity) this.dispose();
    while (!this.open) {
      signal.throwIfAborted();
      // An update of the editor's own evaluation interrupts this.
      const stepper = await this.session.callInPlaceOf(plan, id, ({ node }, inputs, params) =>
        openStepper(node.type, inputs, params),
      );
      this.open = stepper && { identity, stepper };
    }
    this.open.stepper.setPicks((step?.params.picks ?? []) as readonly StepPick[]);
    return this.open.stepper;
  }
}
