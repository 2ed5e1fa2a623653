// node scripts/lay-out.js [FILE]...
// Mends the layout of each preset and lesson whose cards overlap or hide a wire. Given files, it arranges those afresh.
// It changes nothing but positions.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'vite';
import { ready } from './ready.js';

await ready(['kernels']);
await build({
  configFile: false,
  logLevel: 'warn',
  ssr: { noExternal: true, external: ['sharp'], resolve: { mainFields: ['module', 'main'] } },
  build: { ssr: 'test/support/layouts.ts', outDir: 'dist/layouts', target: 'node20' },
});
const { layoutFaults, loadDocument, mended, saveDocument, zoomOf } = await import('../dist/layouts/layouts.js');

const given = process.argv.slice(2);
const all = ['presets', 'lessons'].flatMap((folder) => readdirSync(folder).map((name) => `${folder}/${name}`));
for (const file of given.length > 0 ? given : all.filter((name) => name.endsWith('.texloom.json'))) {
  const { document, assets } = await loadDocument(readFileSync(file, 'utf8'));
  const next = mended(document, given.length > 0);
  const text = saveDocument(next, assets);
  if (text !== saveDocument(document, assets)) {
    writeFileSync(file, text);
    const moved = next.nodes.filter(({ position }, i) => String(position) !== String(document.nodes[i].position));
    const zooms = [document, next].map((graph) => zoomOf(graph).toFixed(2)).join(' to ');
    console.log(`${file}: moved ${moved.length} of ${next.nodes.length} nodes; zoom ${zooms}`);
  }
  for (const fault of layoutFaults(next)) {
    console.error(`${file}: ${fault}`);
    process.exitCode = 1;
  }
}
