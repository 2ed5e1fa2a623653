import { useEffect, useRef, useState } from 'react';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import type { NodeSpec } from '../../graph-runtime/node-api/spec.ts';
import { locate, useCatalog } from '../documents/scope.ts';
import { callEngine } from '../engine/engine.ts';
import { isComputing, useResults } from '../engine/results.ts';
import { useGraphNode } from '../graph/nodes.ts';
import { type LargePreview, useLargePreview } from '../viewer/use-large-preview.ts';

/** After a jump the replay waits this long, so that none starts during a drag. */
const SETTLE_MS = 150;

export interface Scrubbing {
  /** The earlier step that is asked for. Undefined while the latest is shown. */
  step: number | undefined;
  /** That step's picture, or until it is ready the nearest one at hand. */
  preview: LargePreview | undefined;
  isExact: boolean;
  caption: string | undefined;
  note: string | undefined;
  onScrub: (step: number | undefined) => void;
}

export function timelinePortOf(spec: NodeSpec | undefined): string | undefined {
  return Object.entries(spec?.outputs ?? {}).find(([, { type }]) => type === 'frames')?.[0];
}

/** Shows an earlier step of the solver `id`: at once from its timeline, and exactly once it has been replayed. */
export function useEarlierStep(id: string): Scrubbing {
  const key = useResults(({ statuses }) => statuses.get(id)?.key);
  const busy = useResults(isComputing);
  const port = timelinePortOf(useCatalog().get(useGraphNode(id)?.type ?? ''));
  const [asked, setAsked] = useState<{ key?: string; step?: number }>({});
  const [replayed, setReplayed] = useState<{ key?: string; step: number; preview?: LargePreview; problem?: string }>();
  const step = asked.key === key ? asked.step : undefined;
  const frame = useLargePreview(step !== undefined && port ? id : '', { port, part: String(step), fallback: false });
  const lastStep = useRef(0);

  useEffect(() => {
    if (step === undefined || busy) return undefined;
    let wanted = true;
    const replay = (): void =>
      void callEngine<LargePreview | undefined>((remote) => remote.viewAtStep(locate(id)?.node ?? id, step)).then(
        (preview) => wanted && preview && setReplayed({ key, step, preview }),
        (error: unknown) => wanted && setReplayed({ key, step, problem: messageOf(error) }),
      );
    const timer = setTimeout(replay, Math.abs(step - lastStep.current) > 1 ? SETTLE_MS : 0);
    lastStep.current = step;
    return (): void => {
      wanted = false;
      clearTimeout(timer);
      // A worker that has gone has no replay to stop.
      callEngine((remote) => remote.stopReplay()).catch(() => undefined);
    };
  }, [id, key, step, busy]);

  const onScrub = (to: number | undefined): void => setAsked({ key, step: to });
  if (step === undefined)
    return { step, preview: undefined, isExact: true, caption: undefined, note: undefined, onScrub };
  const own = replayed?.key === key ? replayed : undefined;
  const atHand = [own?.preview && own, frame?.type === 'frames' ? { step: frame.step, preview: frame } : undefined];
  const [nearest] = atHand
    .flatMap((one) => one ?? [])
    .sort((a, b) => Math.abs(a.step - step) - Math.abs(b.step - step));
  const shown = nearest as typeof nearest | undefined;
  const problem = own?.step === step ? own.problem : undefined;
  const isExact = shown?.step === step;
  const waiting = busy ? `Pause to see step ${step} itself.` : `Computing step ${step} again…`;
  return {
    step,
    preview: shown?.preview,
    isExact,
    caption: shown && `step ${shown.step}`,
    note: problem ? `Step ${step} cannot be shown: ${problem}` : isExact ? undefined : waiting,
    onScrub,
  };
}
