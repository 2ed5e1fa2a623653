import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

/** On a host that cannot set the isolation headers, this service worker adds them. It must lie beside the page. */
function isolationWorker() {
  const fileName = 'coi-serviceworker.js';
  return {
    name: 'isolation-worker',
    apply: 'build',
    generateBundle() {
      const source = readFileSync(createRequire(import.meta.url).resolve('coi-serviceworker/coi-serviceworker.min.js'));
      this.emitFile({ type: 'asset', fileName, source });
    },
    transformIndexHtml: {
      order: 'post',
      handler: () => [{ tag: 'script', attrs: { src: `./${fileName}` }, injectTo: 'head-prepend' }],
    },
  };
}

export default defineConfig({
  root: 'src/ui',
  base: './',
  plugins: [react(), isolationWorker()],
  worker: { format: 'es' },
  server: {
    host: '127.0.0.1',
    headers: { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' },
  },
  build: {
    outDir: '../../dist/app',
    emptyOutDir: true,
    chunkSizeWarningLimit: 1000,
    // React libraries mark their modules "use client", which means nothing without a server.
    rolldownOptions: { onLog: (level, log, show) => log.code === 'MODULE_LEVEL_DIRECTIVE' || show(level, log) },
  },
});
