import { expose } from 'comlink';
import { Cache } from '../../graph-runtime/cache/cache.ts';
import { indexedDbStore } from '../../graph-runtime/cache/indexed-db-store.ts';
import { specOf } from '../../graph-runtime/define.ts';
import type { Host } from '../../graph-runtime/host.ts';
import { Session } from '../../graph-runtime/session.ts';
import { exportPng } from '../../nodes/export-png.ts';
import type { Preview } from '../../nodes/preview-types.ts';
import { renderPreview } from '../../nodes/previews.ts';
import { registry } from '../../nodes/registry.ts';
import type { Image } from '../../ops/values.ts';
import { DEFAULT_HUB } from '../../ops/weights/vgg-weights.ts';
import { decodeImage } from '../storage/decode-image.ts';
import type { Engine, EngineEvent } from './api.ts';
import { chooseBackend } from './choose-backend.ts';
import { describeWeights, fetchWeights, importWeights, readWeights } from './weight-store.ts';

/** Events share the channel of the calls, so that they arrive before the reply that follows them. */
function emit(event: EngineEvent): void {
  self.postMessage({ event });
}

let session: Session<Preview>;
let cache: Cache;
let download = new AbortController();

const engine: Engine = {
  async start(choice, readAsset) {
    const { info, gpu } = await chooseBackend(choice, (name) =>
      emit({ type: 'device-lost', message: `${name} lost its device.` }),
    );
    const store = indexedDbStore('texloom-cache');
    cache = new Cache({
      store: { ...store, write: async (key, bytes) => (gpu?.isLost() ? undefined : store.write(key, bytes)) },
      onTrouble: (message) => emit({ type: 'warning', message }),
    });
    const host: Host = {
      describeWeights,
      readWeights,
      async readImage(hash) {
        const bytes = await readAsset(hash);
        if (!bytes) throw new Error('The document did not bring this photo along. Choose it again.');
        return decodeImage(bytes);
      },
    };
    session = new Session(registry, { host, cache, backend: info.name }, renderPreview, emit);
    return { specs: [...registry.values()].map(specOf), backend: info };
  },
  update: (document, mode) => session.update(document, mode),
  stop: () => session.stop(),
  forgetPreviews: () => session.forgetPreviews(),
  view: (id, view) => session.view(id, view),
  exportPng: (id, text) => session.withOutputs(id, ({ image }) => exportPng(image as Image, text)),
  async downloadWeights(hub, model, layer) {
    const { signal } = (download = new AbortController());
    try {
      await fetchWeights(model, layer, {
        hub: hub || DEFAULT_HUB,
        signal,
        onProgress: (done, total) => emit({ type: 'download', done, total }),
      });
    } catch (error) {
      if (!signal.aborted) throw error;
    }
    return !signal.aborted;
  },
  cancelDownload: () => download.abort(),
  importWeights,
  clearCache: () => cache.clear(),
};

expose(engine);
