// npm run methods
// Runs each method on the built-in samples, and rewrites the picture and the table of docs/methods.md.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { format, resolveConfig } from 'prettier';
import sharp from 'sharp';
import { median } from '../bench/support.js';

const METHODS =
  'quilting graph-cut patch-match efros-leung wei-levoy de-bonet gram deep-correlations portilla-simoncelli heeger-bergen random-phase nca'.split(
    ' ',
  );
const SAMPLES = ['pebbles', 'bricks', 'weave', 'leaf-veins', 'bubbles', 'checkerboard'];
/** Training takes minutes, so it is shown on one. */
const FEW = { nca: ['bubbles'] };
const [SIDE, GAP, LABEL] = [128, 4, 150];
const [FOLDER, PAGE] = ['out/methods', 'docs/methods.md'];

function measured(method, sample) {
  const document = JSON.parse(readFileSync(`presets/${method}.texloom.json`, 'utf8'));
  const nodeOf = (id) => document.nodes.find((node) => node.id === id);
  const exemplar = { node: 'exemplar', port: 'image' };
  Object.assign(nodeOf('exemplar').params, { sample, maxSize: SIDE });
  if (nodeOf('network')) nodeOf('network').params.model = 'wavelet';
  document.nodes.push(
    { id: 'measure', type: 'measure', inputs: { exemplar, image: nodeOf('result').inputs.image } },
    { id: 'measures', type: 'table', inputs: { features: { node: 'measure', port: 'measures' } } },
    { id: 'shown-sample', type: 'output', inputs: { image: exemplar } },
  );
  const out = `${FOLDER}/${method}-${sample}`;
  writeFileSync(`${out}.json`, JSON.stringify(document));
  const flags = ['--set', `size=${SIDE}`, '--out', out, '--threads', '2', '--no-cache', '--json'];
  const { nodes } = JSON.parse(
    execFileSync(process.execPath, ['dist/cli/texloom.js', 'run', `${out}.json`, ...flags], { stdio: 'pipe' }),
  );
  const last = nodeOf(nodeOf('result').inputs.image.node);
  const maker = last.type === 'keep-palette' ? last.inputs.image.node : last.id;
  const ms = nodes.reduce((sum, { id, ms }) => sum + (id === maker || id === 'trainer' ? ms : 0), 0);
  const figures = readFileSync(`${out}/measures.csv`, 'utf8').split('\n')[1].split(',').slice(1).map(Number);
  return { sample, out, figures: [...figures, ms / 1000] };
}

mkdirSync(FOLDER, { recursive: true });
const runs = METHODS.map((method) => (FEW[method] ?? SAMPLES).map((sample) => measured(method, sample)));

const rows = [
  runs[0].map((run) => [run.sample, `${run.out}/shown-sample.png`]),
  ...runs.map((all) => all.map((run) => [run.sample, `${run.out}/result.png`])),
];
const [width, height] = [LABEL + SAMPLES.length * (SIDE + GAP), rows.length * (SIDE + GAP)];
const labels = ['exemplar', ...METHODS].map(
  (name, row) => `<text x="6" y="${row * (SIDE + GAP) + SIDE / 2}">${name}</text>`,
);
const page = `<svg width="${width}" height="${height}" font-family="sans-serif" font-size="14"><rect width="100%" height="100%" fill="white"/>${labels.join('')}</svg>`;
const cells = rows.flatMap((files, row) =>
  files.map(([sample, input]) => ({
    input,
    left: LABEL + SAMPLES.indexOf(sample) * (SIDE + GAP),
    top: row * (SIDE + GAP),
  })),
);
await sharp(Buffer.from(page)).composite(cells).webp({ quality: 88 }).toFile('docs/methods.webp');

const lines = runs.map((all, i) => {
  const [distance, structure, copied, seam, seconds] = all[0].figures.map((_, column) =>
    median(all.map(({ figures }) => figures[column])),
  );
  const name = `\`${METHODS[i]}\`${FEW[METHODS[i]] ? `, ${FEW[METHODS[i]].join(' and ')} only` : ''}`;
  return `| ${[name, distance.toFixed(3), structure.toFixed(2), `${Math.round(100 * copied)}%`, seam.toFixed(2), seconds.toPrecision(seconds < 100 ? 2 : 3)].join(' | ')} |`;
});
const table = [
  '| Preset | Distance | Structure | Copied | Seam | Seconds |',
  '|---|---|---|---|---|---|',
  ...lines,
  '',
  `Times are on two threads of an ${cpus()[0].model}.`,
];
const text = readFileSync(PAGE, 'utf8').replace(/\| Preset +\| Distance.*/s, `${table.join('\n')}\n`);
writeFileSync(PAGE, await format(text, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
