/**
 * A frame with `sandbox` but without `allow-same-origin` has no origin, so no worker script is of its own origin. There a
 * worker starts from a `data:` module that imports the script, which the host must allow by CORS.
 */
export function allowWorkersInSandbox(): void {
  if (window.origin !== 'null') return;
  window.Worker = class extends Worker {
    constructor(url: string | URL, options?: WorkerOptions) {
      const source = `import ${JSON.stringify(new URL(url, location.href).href)};`;
      super(`data:text/javascript,${encodeURIComponent(source)}`, { ...options, type: 'module' });
    }
  };
}
