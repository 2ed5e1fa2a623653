import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

/**
 * This service worker keeps the app for offline use, and adds the isolation headers on a host that cannot set them. It
 * must lie beside the page.
 */
function serviceWorker() {
  const fileName = 'coi-serviceworker.js';
  return {
    name: 'service-worker',
    apply: 'build',
    enforce: 'post',
    generateBundle(_, bundle) {
      // Every browser that runs the app reads WOFF2, and the large decoder is kept when it is first used. The names hold hashes, so they stand for the content.
      const files = [fileName, ...Object.keys(bundle).filter((name) => !/\.(ttf|woff|html|wasm)$/.test(name))];
      const build = { files, version: createHash('sha256').update(files.join()).digest('hex').slice(0, 12) };
      const parts = ['./scripts/offline-worker.js', 'coi-serviceworker/coi-serviceworker.min.js'].map((path) =>
        readFileSync(createRequire(import.meta.url).resolve(path), 'utf8'),
      );
      // A frame cannot be isolated by itself, so there it would only reload the frame and download the whole app.
      const unlessFramed = "if (typeof window === 'undefined' || window === top) {";
      const source = [`const BUILD = ${JSON.stringify(build)};`, unlessFramed, ...parts, '}'].join('\n');
      this.emitFile({ type: 'asset', fileName, source });
    },
    transformIndexHtml: {
      order: 'post',
      handler: () => [{ tag: 'script', attrs: { src: `./${fileName}` }, injectTo: 'head-prepend' }],
    },
  };
}

function onLog(level, log, show) {
  // React libraries mark their modules "use client", which means nothing without a server.
  if (log.code === 'MODULE_LEVEL_DIRECTIVE') return;
  // The image decoder holds an eval for loading plug-ins, and is given none.
  if (log.code === 'EVAL' && log.message.includes('wasm-vips')) return;
  show(level, log);
}

export default defineConfig({
  root: 'src/ui',
  base: './',
  plugins: [react(), serviceWorker()],
  worker: {
    format: 'es',
    rolldownOptions: { onLog },
  },
  server: {
    host: '127.0.0.1',
    headers: { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' },
  },
  build: {
    outDir: '../../dist/app',
    emptyOutDir: true,
    chunkSizeWarningLimit: 1500,
    // Otherwise each set of modules that the first screen shares with a lazy part is a file of its own: about a hundred.
    rolldownOptions: { onLog, output: { codeSplitting: { groups: [{ name: 'editor', tags: ['$initial'] }] } } },
  },
});
