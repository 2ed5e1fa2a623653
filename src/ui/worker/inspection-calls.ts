// The worker's calls that look into a loss.
import type { Cache } from '../../graph-runtime/cache/cache.ts';
import { readOutput } from '../../graph-runtime/cache/results.ts';
import type { Step } from '../../graph-runtime/evaluation/plan.ts';
import type { Values } from '../../graph-runtime/node-api/define.ts';
import { liveKey } from '../../graph-runtime/session/preview-sender.ts';
import { release, retained } from '../../graph-runtime/values/tensor-tree.ts';
import { fitInMemory, LATEST_STEP } from '../../nodes/losses/inspection-window.ts';
import { type TermGradients, termGradients } from '../../nodes/losses/term-gradients.ts';
import { type Preview, renderPreview } from '../../nodes/wire-types/registry.ts';
import type { Size } from '../../ops/image/bitmap.ts';
import type { MapIndex } from '../../ops/image/sheet-layout.ts';
import { readOnce } from '../../ops/image/tensors.ts';
import { crop } from '../../ops/tensor/resample.ts';
import type { Balance, Features, Frames } from '../../ops/values.ts';
import { inspectMatrices, type Matrices, type MatricesQuery } from './inspect-matrices.ts';
import type { WorkerState } from './worker-state.ts';

export interface InspectionCalls {
  /** Each term's gradient, or the picture or map of one. Undefined if no solver gives the node a picture just now. */
  termGradients(
    id: string,
    from: 'start' | 'latest',
    termIndex?: number,
    asMap?: boolean,
  ): Promise<TermGradients | undefined>;
  matrices(query: MatricesQuery): Promise<Matrices>;
  /** One value of a Features output, which is taken by its key. */
  featureValue(key: string, port: string, layer: string, index: MapIndex): Promise<number | undefined>;
  /**
   * Evaluates a deferred node on its solver's result, and keeps the value under `key` for `view` and `featureValue`. A
   * cached solver has only thumbnails of such nodes. It gives the window, if the result is too large to take whole.
   */
  restoreDeferred(id: string, key: string): Promise<Size | undefined>;
  /** The large preview of a result by its key, so also of one that is out of date. */
  viewResult(key: string, port: string): Promise<Preview | undefined>;
}

/** From the solver's timeline: of its result, or else of its run so far. */
async function chosenBalance(cache: Cache, solver: Step): Promise<Balance> {
  const stored = await readOutput(cache, solver, 'timeline');
  const live = cache.memory.get(liveKey(solver.key)) as Values | undefined;
  release([stored, live]);
  return ((stored ?? live?.timeline) as Frames | undefined)?.balance ?? [];
}

async function valueAt(value: unknown, layer: string, { x, y, channel }: MapIndex): Promise<number | undefined> {
  const map = (value as Partial<Features>).layers?.find(({ name }) => name === layer)?.map;
  if (!map || y >= map.shape[1] || x >= map.shape[2]) return undefined;
  return (await readOnce(() => crop(map, { top: y, left: x, height: 1, width: 1 }, 'zero'))).data.at(channel);
}

export function inspectionCalls(state: () => WorkerState): InspectionCalls {
  return {
    termGradients(id, from, termIndex, asMap) {
      const { session, cache, checked } = state();
      return checked(
        session.withObjective(id, from, (trial) =>
          termGradients(trial, termIndex, { asMap, chosenBalance: () => chosenBalance(cache, trial.solver) }),
        ),
      );
    },
    matrices(query) {
      const { session, checked } = state();
      return checked(inspectMatrices(session, query));
    },
    featureValue(key, port, layer, index) {
      const { session, checked } = state();
      return checked(session.withValue(key, port, (value) => valueAt(value, layer, index)));
    },
    restoreDeferred(id, key) {
      const { session, cache, checked } = state();
      return checked(
        session.withObjective(id, 'latest', (trial) => {
          if (trial.atStart) return Promise.resolve(undefined);
          const { objective } = trial;
          const { window, picture } = fitInMemory(trial);
          const outputs = retained(() => ({
            [objective.graph().result.port]: objective.evaluate(picture(), LATEST_STEP),
          }));
          cache.memory.set(liveKey(key), outputs);
          release(outputs);
          return Promise.resolve(window);
        }),
      );
    },
    viewResult(key, port) {
      const { session, checked } = state();
      return checked(session.withValue(key, port, (value, type) => renderPreview(type, value, { large: true })));
    },
  };
}
