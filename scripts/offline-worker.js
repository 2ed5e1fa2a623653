// Put in front of coi-serviceworker, in the one file that is both the page's script and the service worker, since a
// folder can have only one of those. The build fills in the version and the files.
/* global BUILD */
if (typeof window === 'undefined') {
  const { scope } = self.registration;
  const [family, online] = [`texloom ${scope} `, self.fetch.bind(self)];

  const keep = async () => {
    const name = family + BUILD.version;
    const cache = await caches.open(name);
    if (!(await cache.match(scope))) await cache.addAll(['./', ...BUILD.files]);
    for (const other of await caches.keys()) if (other.startsWith(family) && other !== name) await caches.delete(other);
  };
  // Not while it installs, which would hold up the reload that brings threads. If it fails, the next visit tries again.
  self.addEventListener('message', (event) => event.data === 'keep' && event.waitUntil(keep().catch(() => {})));
  self.addEventListener('fetch', (event) => event.request.url.startsWith(scope) || event.stopImmediatePropagation());
  const keepIfDecoder = (response) => {
    const copy = response.ok && response.url.endsWith('.wasm') && response.clone();
    if (copy)
      caches
        .open(family + BUILD.version)
        .then((cache) => cache.put(copy.url, copy))
        .catch(() => {});
    return response;
  };
  // After a deployment the host no longer has the files of the version that an open tab runs.
  const orKept = async (request, response) =>
    (response.status === 404 && (await caches.match(request, { ignoreVary: true }))) || keepIfDecoder(response);
  self.fetch = (request) =>
    online(request).then(
      (response) => orKept(request, response),
      async () => {
        const kept = await caches.match(request.mode === 'navigate' ? scope : request, { ignoreVary: true });
        return kept ?? Response.error();
      },
    );
} else {
  window.coi = { coepCredentialless: () => false, quiet: true };
  const { src } = document.currentScript;
  window.addEventListener('load', async () => {
    // Where service workers are blocked, the editor works all the same while it is online.
    try {
      await navigator.serviceWorker.register(src);
      (await navigator.serviceWorker.ready).active.postMessage('keep');
    } catch {
      return;
    }
  });
}
