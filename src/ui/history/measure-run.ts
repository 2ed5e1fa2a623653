// A run is measured from its stored picture, so that can be done later, and by any network.
import { exemplarOf, isSheet } from '../../nodes/study/study-graph.ts';
import type { Measures } from '../../ops/measures/table.ts';
import type { NetworkModel } from '../../ops/values.ts';
import { readPart, updateRun } from './history-store.ts';
import type { CallEngine } from './new-run.ts';
import type { Run } from './run.ts';
import { graphOf } from './run-graph.ts';

/** Stores the measures with the run. Undefined if an evaluation interrupted it. A sheet of pictures has none. */
export async function measureRun(run: Run, model: NetworkModel, callEngine: CallEngine): Promise<Measures | undefined> {
  const [document, pictures] = await Promise.all([graphOf(run), readPart(run, 'pictures')]);
  const measurable = !isSheet(document, run.node) && (exemplarOf(document) || !pictures.middle);
  const found = measurable ? await callEngine((remote) => remote.measure(document, pictures, model)) : {};
  if (!found) return undefined;
  const measures = Object.fromEntries(Object.entries(found).filter(([, value]) => Number.isFinite(value)));
  // If they cannot be stored, they are worked out again next time.
  await updateRun(run, (stored) => ({ measures: { ...stored.measures, [model]: measures } })).catch(() => undefined);
  return measures;
}
