// The worker's calls for the history and for trials.
import { sha256 } from 'hash-wasm';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import type { FinishedRun } from '../../graph-runtime/session/finished-runs.ts';
import { type RunTime, sideRun, timeRun } from '../../graph-runtime/session/side-runs.ts';
import { resultMeasure, withResultMeasure } from '../../nodes/study/result-measure.ts';
import { type Measures, readMeasures } from '../../ops/measures/table.ts';
import type { Features, NetworkModel } from '../../ops/values.ts';
import { type Snapshot, snapshotOf, snapshotPixels } from './snapshot.ts';
import type { WorkerState } from './worker-state.ts';

/** All but `snapshot` wait for the evaluation under way, and give undefined if an update or a stop comes first. */
export interface RunCalls {
  /** Undefined if the result has left the cache, and null if it has no picture. */
  snapshot(key: string, port: string): Promise<Snapshot | null | undefined>;
  /** Measures a snapshot against the exemplar of a document. */
  measure(
    document: GraphDocument,
    snapshot: Pick<Snapshot, 'picture' | 'middle'>,
    model: NetworkModel,
  ): Promise<Measures | undefined>;
  sideRun(
    document: GraphDocument,
    id: string,
    onProgress?: (fraction: number) => void,
  ): Promise<{ run: FinishedRun; value: Snapshot | null } | undefined>;
  timeRun(document: GraphDocument, id: string): Promise<RunTime | undefined>;
  stopSideRuns(): void;
}

export function runCalls(state: () => WorkerState): RunCalls {
  const snapshot = (value: unknown, type: string): Promise<Snapshot | null> => state().checked(snapshotOf(value, type));
  return {
    snapshot: (key, port) => state().session.withValue(key, port, snapshot),
    measure: (graph, { picture, middle }, model) =>
      state().session.aside(async (context) => {
        const png = middle ?? picture;
        const definition = resultMeasure(snapshotPixels(png), !middle);
        const { document, id } = withResultMeasure(graph, `${await sha256(png)}${middle ? ' middle' : ''}`, model);
        const registry = new Map([...context.registry, [definition.id, definition]]);
        const read = (table: unknown): ReturnType<typeof readMeasures> =>
          state().checked(readMeasures(table as Features));
        const table = (await sideRun(document, id, { ...context, registry }, read))?.value;
        return table && Object.fromEntries(table.names.map((name, i) => [name, table.rows[0].values[i]]));
      }),
    sideRun: (document, id, onProgress) =>
      state().session.aside((context) => sideRun(document, id, context, snapshot, onProgress)),
    timeRun: (document, id) => state().session.aside((context) => timeRun(document, id, context)),
    stopSideRuns: () => state().session.stopAside(),
  };
}
