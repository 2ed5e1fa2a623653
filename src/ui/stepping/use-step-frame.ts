import { proxy } from 'comlink';
import { useEffect, useState } from 'react';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import type { StepFrame } from '../../nodes/solvers/copy-steps/step-frame.ts';
import { useDocument } from '../documents/document.ts';
import { locate } from '../documents/scope.ts';
import { callEngine } from '../engine/engine.ts';
import { useResults } from '../engine/results.ts';
import { notify } from '../shell/notify.ts';
import { goToStep, useStepping } from './step-store.ts';

export interface FrameQuery {
  /** The latest that has arrived. */
  frame: StepFrame | undefined;
  problem: string | undefined;
  /** The step that the worker has reached, on a long way to the one that was asked for. */
  reached: number | undefined;
  /** Goes to the step that makes a pixel of the frame's picture. */
  goToPixel: (pixel: readonly number[]) => void;
}

/** The step of the node `id` that the store asks for. It follows the document. */
export function useStepFrame(id: string, page: number | undefined): FrameQuery {
  const step = useStepping((state) => state.step);
  const document = useDocument((state) => state.document);
  const backend = useResults((results) => results.backend);
  const busy = useResults((results) => results.busy);
  const [frame, setFrame] = useState<StepFrame>();
  const [problem, setProblem] = useState<string>();
  const [reached, setReached] = useState<number>();
  /** A run may bring what was missing. */
  const retry = problem !== undefined && busy;

  useEffect(() => {
    let wanted = true;
    const request = { document, id: locate(id)?.node ?? id, step, page };
    const onProgress = proxy((at: number) => wanted && setReached(at));
    const arrive = (next: StepFrame | undefined): void => {
      const now = useStepping.getState();
      // During a drag a frame is shown even though another has been asked for.
      if (!next || now.node !== id) return;
      setFrame(next);
      setProblem(undefined);
      setReached(undefined);
      useStepping.setState({
        step: now.step === step ? next.step : now.step,
        shown: next.step,
        total: next.total,
        furthest: Math.max(now.furthest, next.step),
      });
    };
    callEngine((remote) => remote.copyStep(request, onProgress)).then(arrive, (error: unknown) => {
      if (!wanted) return;
      setProblem(messageOf(error));
      setReached(undefined);
    });
    return (): void => void (wanted = false);
  }, [document, id, step, page, backend, retry]);

  // A worker that has gone holds no stepper.
  useEffect(() => () => void callEngine((remote) => remote.closeSteps()).catch(() => undefined), []);

  const goToPixel = (pixel: readonly number[]): void => {
    if (!frame) return;
    const request = { document, id: locate(id)?.node ?? id, step: frame.step };
    callEngine((remote) => remote.findStep(request, pixel, proxy(setReached))).then(
      (found) => {
        if (!found) return;
        setReached(undefined);
        goToStep(found.step ?? frame.step);
        if (found.step === undefined)
          notify({ kind: 'hint', message: 'No step makes this pixel: it is there from the start.' });
      },
      (error: unknown) => setProblem(messageOf(error)),
    );
  };
  return { frame, problem, reached, goToPixel };
}
