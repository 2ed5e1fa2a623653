// Makes the stored form of a finished run.
import { assetsOf } from '../../graph-runtime/document/assets.ts';
import { saveDocument } from '../../graph-runtime/document/save.ts';
import { unfold } from '../../graph-runtime/groups/unfold.ts';
import { builtInCatalog } from '../documents/scope.ts';
import { WorkerRestarted } from '../engine/restarted.ts';
import { useResults } from '../engine/results.ts';
import { graphDiff, summaryOf } from './graph-diff.ts';
import { listRuns, lookUpRun } from './history-store.ts';
import { measureRun } from './measure-run.ts';
import type { CallEngine, NewRun } from './new-run.ts';
import { bytesOfParts, keyOf, type Run, RUN_FORMAT, type RunCurves } from './run.ts';
import { graphOf } from './run-graph.ts';
import { thinCurves } from './thin-curves.ts';
import { storeRun, useUnstored } from './unstored-runs.ts';

/** A solver's result of up to so many pixels is measured at once. Any other is measured when it is first compared. */
const MEASURED_AT_ONCE = 256 ** 2;

async function changeIn({ owner, document }: NewRun): Promise<string> {
  const previous = (await listRuns(owner)).records.at(0);
  const before = previous && (await graphOf(previous).catch(() => undefined));
  return before ? summaryOf(graphDiff(before, document, builtInCatalog())) : '';
}

/** A Combine that balances its terms takes its weights from the start picture, which is then part of the loss. */
function curvesOf({ curves, document }: NewRun): RunCurves | undefined {
  const { nodes } = unfold(document, builtInCatalog()).document;
  const balanced = nodes.some(({ type, params }) => type === 'combine' && params.balance === true);
  return curves && thinCurves({ ...curves, lossKey: balanced ? curves.inputsKey : curves.lossKey });
}

export async function recordRun(finished: NewRun, callEngine: CallEngine): Promise<void> {
  const { owner, id, document, requested, node, output, ms, resumedAt, backend, networks } = finished;
  const finishedAt = Date.now();
  // If the store cannot be read, storing the run fails too, and says why.
  const known = await lookUpRun(finished).catch(() => 'absent');
  const isWaiting = useUnstored.getState().runs.some(({ run }) => keyOf(run) === keyOf(finished));
  if (known === 'stored' || (!requested && (known === 'deleted' || isWaiting))) return;
  const snapshot = await callEngine((remote) => remote.snapshot(finished.key, finished.port)).catch(
    (error: unknown) => {
      // The new worker evaluates the document again, which brings this result back.
      if (error instanceof WorkerRestarted) return null;
      throw error;
    },
  );
  if (snapshot === undefined && requested) throw new Error('Its picture has left the cache.');
  if (!snapshot) return;
  const { width, height, thumbnail, ...pictures } = snapshot;
  const parts = { graph: { text: saveDocument(document), curves: curvesOf(finished) }, pictures, thumbnail };
  const run: Run = {
    ...{ owner, id, finishedAt, node, output, width, height, ms, resumedAt, backend, networks },
    format: RUN_FORMAT,
    number: 1,
    name: '',
    starred: false,
    title: document.title,
    change: await changeIn(finished),
    measures: {},
    assets: [...new Set(assetsOf(document).map(({ hash }) => hash))],
    bytes: bytesOfParts(parts),
  };
  const stored = await storeRun({ run, parts });
  // A failure is met again, and shown, when the run is compared.
  if (stored && finished.solved && width * height <= MEASURED_AT_ONCE && !useResults.getState().busy)
    measureRun(run, 'wavelet', callEngine).catch(() => undefined);
}
