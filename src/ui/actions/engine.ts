// The page's end of the worker: starting it, keeping it up to date with the document, and replacing it.
import { proxy, type Remote, wrap } from 'comlink';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import type { RunMode } from '../../graph-runtime/protocol.ts';
import { useDocument } from '../state/document.ts';
import { attempt, notify } from '../state/notices.ts';
import { applyEvents, NO_RESULTS, type NodeEvent, useResults } from '../state/results.ts';
import { useSettings } from '../state/settings.ts';
import { readAsset } from '../storage/assets.ts';
import type { BackendChoice, Engine, EngineEvent } from '../worker/api.ts';

/** A step that takes longer than this to notice Stop is ended together with its worker. */
const STOP_PATIENCE_MS = 5000;
const BATCH_MS = 16;

let current: { worker: Worker; ready: Promise<Remote<Engine>>; choice: BackendChoice };
let latestUpdate = 0;
/** Run was pressed, and its work is neither finished nor stopped. */
let solving = false;
const queued: NodeEvent[] = [];

function flush(): void {
  if (queued.length > 0) applyEvents(queued.splice(0));
}

function receive(event: EngineEvent): void {
  if (event.type === 'warning') notify({ kind: 'problem', message: event.message });
  else if (event.type === 'download') {
    useResults.setState(({ transfer }) => ({
      transfer: transfer && { ...transfer, done: event.done, total: event.total },
    }));
  } else if (event.type === 'device-lost') {
    notify({
      kind: 'problem',
      message: `${event.message} Texloom goes on with the processor, from the last checkpoint.`,
    });
    void restartEngine('wasm');
  } else if (queued.push(event) === 1) setTimeout(flush, BATCH_MS);
}

export function engine(): Promise<Remote<Engine>> {
  return current.ready;
}

export function startEngine(choice: BackendChoice): void {
  const worker = new Worker(new URL('../worker/engine.worker.ts', import.meta.url), { type: 'module', name: 'engine' });
  const remote = wrap<Engine>(worker);
  worker.addEventListener(
    'message',
    ({ data }: MessageEvent<{ event?: EngineEvent }>) => data.event && receive(data.event),
  );
  worker.addEventListener('error', ({ message }) => {
    const action = { label: 'Restart it', run: () => void restartEngine(choice, false) };
    notify({ kind: 'problem', message: `The computing thread failed. ${message || ''}`, action });
  });
  const ready = remote.start(choice, proxy(readAsset)).then(({ specs, backend }) => {
    if (backend.refused)
      notify({ kind: 'problem', message: `${backend.remarks.at(-1)} Texloom runs on ${backend.name}.` });
    useResults.setState({ catalog: new Map(specs.map((spec) => [spec.id, spec])), backend });
    return remote;
  });
  current = { worker, ready, choice };
}

function replaceWorker(choice: BackendChoice): void {
  current.worker.terminate();
  flush();
  useResults.setState({ backend: undefined, transfer: undefined });
  startEngine(choice);
}

export async function restartEngine(choice: BackendChoice, resume = solving): Promise<void> {
  replaceWorker(choice);
  await evaluate(resume ? 'run' : 'follow');
}

export async function evaluate(mode: RunMode): Promise<void> {
  const update = ++latestUpdate;
  solving ||= mode === 'run';
  useResults.setState({ busy: true });
  await attempt('The graph could not be run', async () =>
    (await engine()).update(useDocument.getState().document, mode),
  );
  if (update !== latestUpdate) return;
  solving = false;
  flush();
  useResults.setState({ busy: false });
}

/** After a change: quick nodes follow it, and so do solvers if auto-run is on. */
export function follow(): Promise<void> {
  return evaluate(useSettings.getState().autoRun ? 'run' : 'follow');
}

export async function stop(): Promise<void> {
  const { worker, choice } = current;
  solving = false;
  const stopping = (await engine()).stop().then(() => false);
  const stuck = await Promise.race([stopping, new Promise((resolve) => setTimeout(resolve, STOP_PATIENCE_MS, true))]);
  if (!stuck || current.worker !== worker) return;
  replaceWorker(choice);
  latestUpdate++;
  const running = [...useResults.getState().statuses].filter(([, { state }]) => state === 'running');
  applyEvents(running.map(([id, { key }]) => ({ type: 'status', id, status: { state: 'stopped', key } })));
  useResults.setState({ busy: false });
}

/** Drops what is shown of the previous document. */
export async function forgetResults(): Promise<void> {
  await stop();
  await (await engine()).forgetPreviews();
  queued.length = 0;
  useResults.setState(NO_RESULTS);
}

/** Whether two documents differ in more than titles and positions. */
export function computesDifferently(a: GraphDocument, b: GraphDocument): boolean {
  return (
    a.nodes.length !== b.nodes.length ||
    a.nodes.some(
      ({ id, params, inputs }, i) =>
        id !== b.nodes[i].id || params !== b.nodes[i].params || inputs !== b.nodes[i].inputs,
    )
  );
}
