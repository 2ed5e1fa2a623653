// npm run thumbnails -- [PRESET]...
// Runs presets on their built-in samples and keeps a small picture of each result for the gallery.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';

const SIDE = 160;
const all = readdirSync('presets').flatMap((file) => /^(.*)\.texloom\.json$/.exec(file)?.[1] ?? []);

/** No weights are needed, and an automaton is trained just far enough to show what it is. */
function settingsOf({ id, type, params }) {
  if (type === 'network') return [`${id}.model=wavelet`];
  // GoogLeNet's middle maps to the built-in network's coarsest level, whose filters are as large as the picture.
  if (type === 'features' && params.layers.includes('inception_4a_pre')) return [`${id}.layers=level2,level3`];
  if (type === 'activation-loss') return [`${id}.channel=7`];
  if (type !== 'nca-trainer') return [];
  const steps = Math.min(params.steps, 400);
  const quick = { steps, scheduleSteps: steps, size: 48, batch: 2, pool: 32, fewestUpdates: 24, mostUpdates: 48 };
  return Object.entries(quick).map(([name, value]) => `${id}.${name}=${value}`);
}

mkdirSync('presets/thumbnails', { recursive: true });
for (const name of process.argv.length > 2 ? process.argv.slice(2) : all) {
  const { nodes } = JSON.parse(readFileSync(`presets/${name}.texloom.json`, 'utf8'));
  const settings = nodes.flatMap(settingsOf).flatMap((setting) => ['--set', setting]);
  const out = join('out/thumbnails', name);
  execFileSync(process.execPath, ['dist/cli/texloom.js', 'run', name, '--out', out, ...settings], { stdio: 'pipe' });
  const result = join(
    out,
    readdirSync(out).find((file) => file.startsWith('result.')),
  );
  await sharp(result)
    .resize(SIDE, SIDE, { fit: 'contain', background: '#212121' })
    .webp({ quality: 70 })
    .toFile(`presets/thumbnails/${name}.webp`);
  console.log(name);
}
