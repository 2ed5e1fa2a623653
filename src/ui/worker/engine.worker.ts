import { expose, transfer } from 'comlink';
import { Cache } from '../../graph-runtime/cache/cache.ts';
import { specOf } from '../../graph-runtime/node-api/define.ts';
import type { Host } from '../../graph-runtime/node-api/host.ts';
import { Session } from '../../graph-runtime/session/session.ts';
import { LivePlayer } from '../../nodes/automata/live-player.ts';
import { registry } from '../../nodes/catalog/registry.ts';
import { pngWithGraph } from '../../nodes/sources/photos-as-used.ts';
import { readModel } from '../../nodes/wire-types/model/model-file.ts';
import { exportFile, type Preview, renderPreview, wireTypeSpecs } from '../../nodes/wire-types/registry.ts';
import { fromRaster, toRaster } from '../../ops/image/bitmap.ts';
import { pixelAt, readRegion } from '../../ops/image/regions.ts';
import { kernels } from '../../ops/kernels/pool.ts';
import { isImage } from '../../ops/values.ts';
import { DEFAULT_HUB } from '../../ops/weights/weight-files.ts';
import { resultStore as store } from '../storage/quota.ts';
import { describeWeights, fetchWeights, importWeights, readWeights } from '../weights/weight-store.ts';
import type { Engine, EngineEvent } from './api.ts';
import { canvasEncoder } from './canvas-encoder.ts';
import { chooseBackend } from './choose-backend.ts';
import { decodeCache } from './decode-cache.ts';
import { decodeFrames, decodeImage } from './decode-image.ts';
import { exportCalls } from './export-calls.ts';
import type { GpuMonitor } from './gpu-monitor.ts';
import { inspectionCalls } from './inspection-calls.ts';
import { ENGINE_LOCK_PREFIX } from './lock-name.ts';
import { materialCalls } from './material-calls.ts';
import { photoBitmap } from './photo-bitmap.ts';
import { Placement } from './placement.ts';
import { runCalls } from './run-calls.ts';
import { stepCalls } from './step-calls.ts';
import type { WorkerState } from './worker-state.ts';

/** Events share the channel of the calls, so that they arrive before the reply that follows them. */
function emit(event: EngineEvent): void {
  self.postMessage({ event });
}

/** Only a secure page has locks. */
function holdLock(): Promise<string | undefined> {
  if (!isSecureContext) return Promise.resolve(undefined);
  const name = ENGINE_LOCK_PREFIX + crypto.randomUUID();
  return new Promise((resolve) => {
    navigator.locks.request(name, () => new Promise(() => resolve(name))).catch(() => resolve(undefined));
  });
}

let session: Session<Preview>;
let player: LivePlayer;
let cache: Cache;
let host: Host;
let gpu: GpuMonitor | undefined;
let placement: Placement;
let download = new AbortController();

/** Rejects if the GPU has failed, in which case the value may be wrong. */
async function checked<T>(computing: Promise<T>): Promise<T> {
  return computing.finally(() => gpu?.check());
}

/** Never settles if the GPU has failed: the page then replaces this worker, and repeats the work in the next. */
async function unlessGpuFails<T>(computing: Promise<T>): Promise<T> {
  return computing.finally(async () => (await gpu?.hasFailed()) && new Promise(() => undefined));
}

const state = (): WorkerState => ({ session, cache, host, checked });

const engine: Engine = {
  ...inspectionCalls(state),
  ...exportCalls(state),
  ...materialCalls(state),
  ...runCalls(state),
  ...stepCalls(state),
  async start({ cacheBudget, races, ...options }, readAsset) {
    const chosen = await chooseBackend(options, (name, { cause, documentOnly = false }) =>
      emit({ type: 'gpu-failed', message: `${name} ${cause}.`, documentOnly }),
    );
    const { info } = chosen;
    gpu = chosen.gpu?.monitor;
    placement = new Placement(chosen, races, (race) => emit({ type: 'race', race }));
    cache = new Cache({
      store,
      checkBackend: gpu?.check.bind(gpu),
      storedBudget: cacheBudget,
      onStoreError: (message) => emit({ type: 'warning', message }),
    });
    const bytesOf = async (hash: string): Promise<Uint8Array> => {
      const bytes = await readAsset(hash);
      if (!bytes) throw new Error('The document did not bring this file along. Choose it again.');
      return bytes;
    };
    const photos = decodeCache(async (key) => {
      const [hash, reading] = key.split(' ');
      return decodeImage(await bytesOf(hash), reading === 'data' ? 'data' : 'colour');
    });
    const clips = decodeCache(async (hash) => decodeFrames(await bytesOf(hash)));
    host = {
      describeWeights,
      readWeights,
      readFile: bytesOf,
      readImage: (hash, reading = 'colour') => photos.forceFetch(`${hash} ${reading}`),
      readFrames: (hash) => clips.forceFetch(hash),
    };
    session = new Session(
      registry,
      { host, cache, backend: info.name, withBackend: gpu && placement.run.bind(placement) },
      (type, value, view) => checked(renderPreview(type, value, view)),
      emit,
    );
    player = new LivePlayer(session);
    return {
      specs: [...registry.values()].map(specOf),
      wireTypes: wireTypeSpecs,
      backend: info,
      lock: await holdLock(),
    };
  },
  update: (document, mode, update, owner) => unlessGpuFails(session.update(document, mode, update, owner)),
  stop: () => session.stop(),
  forgetPreviews: () => session.forgetPreviews(),
  view: (id, view) => session.view(id, view),
  continueRun: (id, document) => session.continueRun(id, document),
  previewIn: (document, id) => session.previewIn(document, id),
  exportFile: (key, port, options) =>
    checked(
      session.withValue(key, port, (value, type) => exportFile(type, value, { ...options, encode: canvasEncoder })),
    ),
  embedGraph: (png, bundle) =>
    pngWithGraph(png, bundle, {
      registry,
      host,
      encode: canvasEncoder,
      withOutput: (source, use) => checked(session.withOutputIn(bundle.document, source, use)),
    }),
  pixel: (key, port, x, y, map) => checked(session.withValue(key, port, (value) => pixelAt(value, x, y, map))),
  async region(key, port, region) {
    const picture = await session.withValue(key, port, async (value) =>
      isImage(value) ? checked(readRegion(value, region)) : undefined,
    );
    return picture && transfer(picture, [picture.rgba.buffer]);
  },
  play: (id, key, request) => player.play(id, key, request),
  checkModel: (bytes) => void readModel(bytes),
  async photoSize(hash) {
    const { width, height } = await host.readImage(hash);
    return { width, height };
  },
  async photoBitmap(hash) {
    const bitmap = await photoBitmap(await host.readImage(hash));
    return transfer(bitmap, [bitmap]);
  },
  async photo(hash, side) {
    const raster = await host.readImage(hash);
    const bitmap = fromRaster(
      raster,
      Math.max(1, Math.floor(Math.min(raster.width, raster.height, Math.max(raster.width, raster.height) / side))),
    );
    const picture = toRaster(bitmap);
    bitmap.alpha?.forEach((alpha, i) => (picture.rgba[4 * i + 3] = 255 * alpha));
    return picture;
  },
  async downloadWeights(hub, model, layer) {
    const { signal } = (download = new AbortController());
    try {
      await fetchWeights(model, layer, {
        hub: hub || DEFAULT_HUB,
        signal,
        onProgress: (done, total) => emit({ type: 'download', done, total }),
        onRetry: ({ message }) => emit({ type: 'download-retry', message }),
      });
    } catch (error) {
      if (!signal.aborted) throw error;
    }
    return !signal.aborted;
  },
  cancelDownload: () => download.abort(),
  importWeights,
  reserveCore: (reserve) => kernels().holdBack(reserve),
  forgetRaces: () => placement.forget(),
  benchmark: async (options, report) => (await import('./benchmark.ts')).benchmark(options, report),
  setCacheBudget: (bytes) => cache.setStoredBudget(bytes),
  clearCache: () => cache.clear(),
  removePinned: (owner, node) => cache.removePinned(owner, node),
};

expose(engine);
