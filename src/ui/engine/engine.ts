// Starts the worker, sends it the document after each edit, and restarts it after a failure.
import { proxy, type Remote, wrap } from 'comlink';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import type { RunMode } from '../../graph-runtime/session/protocol.ts';
import { continuesGesture, useDocument } from '../documents/document.ts';
import { setBuiltIn } from '../documents/scope.ts';
import { readAsset } from '../files/asset-store.ts';
import { setWireStyles } from '../graph/wire-styles.ts';
import { Recorder } from '../history/recorder.ts';
import { currentLayout } from '../shell/layout.ts';
import { isLoadFailure, LOAD_FAILURE } from '../shell/load-failure.ts';
import { attempt, notify } from '../shell/notify.ts';
import { useSettings } from '../shell/settings.ts';
import type { BackendChoice, Engine, EngineEvent } from '../worker/api.ts';
import { rememberRace, useRaces } from './races.ts';
import { WorkerRestarted } from './restarted.ts';
import { applyEvents, clearResults, markStopped, type NodeEvent, useResults } from './results.ts';

/** The worker is terminated if it does not respond to Stop within this time. */
const STOP_TIMEOUT_MS = 5000;
/** Evaluation of a newly opened document is stopped after this long. */
const INITIAL_RUN_TIMEOUT_MS = 10_000;
/** A worker that fails again within this time is not restarted automatically. */
const REPEAT_FAILURE_MS = 20_000;
const BATCH_MS = 16;

let current: { worker: Worker; ready: Promise<Remote<Engine>>; choice: BackendChoice };
let latestUpdate = 0;
let stops = 0;
/** The documents that the worker may still report on, by update number. */
const sent = new Map<number, GraphDocument>();
let evaluatedDocument: GraphDocument;
/** Run was pressed, and its work is neither finished nor stopped. */
let solving = false;
/** The document has had only its initial evaluation, which skips long work. */
let neverRun = false;
let failedAt = -Infinity;
/** Why the work was moved from a GPU to the CPU. With `documentOnly`, the next document returns to the GPU. */
let gpuFailure: { message: string; documentOnly: boolean } | undefined;
const queued: NodeEvent[] = [];
/** Rejects each `callEngine` that is under way. */
const pendingCalls = new Set<(error: Error) => void>();

export const recorder = new Recorder(callEngine);

function flush(): void {
  if (queued.length > 0) applyEvents(queued.splice(0), evaluatedDocument);
}

/** A node or a backend that needs a chunk which is gone cannot offer the reload that brings it. */
function reportLoadFailure(message = ''): void {
  if (isLoadFailure(message)) notify({ kind: 'problem', message: LOAD_FAILURE });
}

function receive(event: EngineEvent): void {
  if (event.type === 'status') reportLoadFailure(event.status.failure?.message);
  if (event.type === 'warning') notify({ kind: 'problem', message: event.message });
  else if (event.type === 'started') {
    flush();
    evaluatedDocument = sent.get(event.update) ?? evaluatedDocument;
    for (const update of sent.keys()) if (update <= event.update) sent.delete(update);
  } else if (event.type === 'download') {
    useResults.setState(({ transfer }) => ({
      transfer: transfer && { ...transfer, done: event.done, total: event.total, retry: undefined },
    }));
  } else if (event.type === 'download-retry') {
    useResults.setState(({ transfer }) => ({ transfer: transfer && { ...transfer, retry: event.message } }));
  } else if (event.type === 'race') rememberRace(event.race);
  else if (event.type === 'gpu-failed') {
    notify({
      kind: 'problem',
      message: `${event.message} Texloom goes on with the CPU, from the last checkpoint.`,
    });
    void restartEngine('wasm');
    gpuFailure = event;
  } else if (queued.push(event) === 1) setTimeout(flush, BATCH_MS);
}

export function engine(): Promise<Remote<Engine>> {
  return current.ready;
}

/** Unlike a plain call, it rejects if the worker is replaced before it answers. */
export function callEngine<T>(call: (remote: Remote<Engine>) => Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    pendingCalls.add(reject);
    void engine()
      .then(call)
      .then(resolve, reject)
      .finally(() => pendingCalls.delete(reject));
  });
}

function recoverFrom(worker: Worker, cause: string): void {
  if (current.worker !== worker) return;
  const { choice } = current;
  const failedAgain = performance.now() - failedAt < REPEAT_FAILURE_MS;
  const restart = (): void => void restartEngine(choice, false);
  failedAt = performance.now();
  const message = `The computing thread failed${cause && ` (${cause})`}`;
  if (!failedAgain) {
    notify({
      kind: 'problem',
      message: `${message} and was restarted. Your document is intact; Run goes on from the last checkpoint.`,
    });
    return restart();
  }
  notify({
    kind: 'problem',
    message: `${message} again. Your document is intact.`,
    action: { label: 'Restart it', run: restart },
  });
  abandonUpdate();
}

export function createWorker(): Worker {
  return new Worker(new URL('../worker/engine.worker.ts', import.meta.url), { type: 'module', name: 'engine' });
}

export function startEngine(choice: BackendChoice): void {
  const worker = createWorker();
  const remote = wrap<Engine>(worker);
  const { threads, cacheBudget, raceSoftware } = useSettings.getState();
  const options = { choice, threads, cacheBudget, raceSoftware, races: useRaces.getState().races };
  worker.addEventListener(
    'message',
    ({ data }: MessageEvent<{ event?: EngineEvent }>) => current.worker === worker && data.event && receive(data.event),
  );
  const unavailable = new Promise<never>((_, reject) => {
    worker.addEventListener('error', (event) => {
      event.preventDefault();
      // A script that could not be fetched gives a plain event, and would not be there for a restart either.
      if (event instanceof ErrorEvent) recoverFrom(worker, event.message);
      else reject(new Error(LOAD_FAILURE));
    });
  });
  const ready = Promise.race([remote.start(options, proxy(readAsset)), unavailable]).then(
    ({ specs, wireTypes, backend, lock }) => {
      if (gpuFailure) backend.remarks.push(gpuFailure.message);
      if (!backend.refused) backend.remarks.forEach(reportLoadFailure);
      if (backend.refused)
        notify({ kind: 'problem', message: `${backend.remarks.at(-1)} Texloom runs on ${backend.name}.` });
      setWireStyles(wireTypes);
      setBuiltIn(new Map(specs.map((spec) => [spec.id, spec])));
      useResults.setState({ backend });
      // A worker can exit without an event, but that releases its Web Lock.
      if (lock) void navigator.locks.request(lock, () => recoverFrom(worker, ''));
      return remote;
    },
  );
  current = { worker, ready, choice };
  ready.catch((error: unknown) => {
    if (current.worker !== worker) return;
    useResults.setState({ backend: { name: 'Not running', remarks: [messageOf(error)], refused: false } });
    notify({ kind: 'problem', message: `The computing thread could not start: ${messageOf(error)}`, reload: true });
    abandonUpdate();
  });
}

function abandonUpdate(): void {
  latestUpdate++;
  solving = false;
  flush();
  markStopped();
  useResults.setState({ busy: false });
}

function replaceWorker(choice: BackendChoice): void {
  current.worker.terminate();
  for (const reject of pendingCalls) reject(new WorkerRestarted());
  pendingCalls.clear();
  flush();
  useResults.setState({ backend: undefined, transfer: undefined });
  startEngine(choice);
}

export async function restartEngine(choice: BackendChoice, resume = solving): Promise<void> {
  if (choice !== current.choice) gpuFailure = undefined;
  replaceWorker(choice);
  await evaluate(resume ? 'run' : neverRun ? 'initial' : 'follow');
}

/** `prepare` is short work that runs before the evaluation, while the editor already shows as busy. */
export async function evaluate(mode: RunMode, prepare?: () => Promise<void>): Promise<void> {
  const update = ++latestUpdate;
  const stopsBefore = stops;
  solving ||= mode === 'run';
  neverRun = mode === 'initial';
  const record = recorder.beginEvaluation(mode, continuesGesture());
  useResults.setState({ busy: true });
  await attempt('The graph could not be run', async () => {
    if (prepare) {
      await prepare();
      if (update !== latestUpdate || stops !== stopsBefore) return;
    }
    const remote = await engine();
    const { document, id, openCount } = useDocument.getState();
    sent.set(update, document);
    const onTimeout = (): void => {
      if (update !== latestUpdate) return;
      notify({ kind: 'hint', message: 'This graph takes a while, so it waits until you press Run.' });
      void stop();
    };
    const timer = mode === 'initial' ? setTimeout(onTimeout, INITIAL_RUN_TIMEOUT_MS) : undefined;
    const runs = await remote.update(document, mode, update, id).finally(() => clearTimeout(timer));
    // The document may have got an id meanwhile, as a link does that is opened in the editor.
    const now = useDocument.getState();
    record(now.openCount === openCount ? now.id : id, runs);
  });
  if (update !== latestUpdate) return;
  solving = false;
  flush();
  useResults.setState({ busy: false });
}

/** Recomputes quick nodes, and also solvers if auto-run is on and the graph has been run. */
export function evaluateAfterEdit(): Promise<void> {
  // The texture view has no Run button, so any edit there ends the initial mode.
  return evaluate(
    neverRun && currentLayout() !== 'texture' ? 'initial' : useSettings.getState().autoRun ? 'run' : 'follow',
  );
}

export async function stop(): Promise<void> {
  const { worker, choice, ready } = current;
  stops++;
  solving = false;
  // A worker that did not start has nothing to stop, and has been reported.
  const remote = await ready.catch(() => undefined);
  if (!remote) return;
  const stopping = remote.stop().then(() => false);
  const timedOut = await Promise.race([stopping, new Promise((resolve) => setTimeout(resolve, STOP_TIMEOUT_MS, true))]);
  if (!timedOut || current.worker !== worker) return;
  replaceWorker(choice);
  abandonUpdate();
}

/** Stops the evaluation and clears the previous document's statuses and previews. */
export async function resetResults(): Promise<void> {
  await stop();
  void recorder.flush();
  if (gpuFailure?.documentOnly) {
    gpuFailure = undefined;
    replaceWorker(useSettings.getState().backend);
  }
  // Without a worker a document still opens, so that it can be downloaded.
  await (await engine().catch(() => undefined))?.forgetPreviews();
  queued.length = 0;
  clearResults();
}
