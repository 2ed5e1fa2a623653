// npm run bench:quality -- PRESET [--only pebbles,peppers] [--set NAME=VALUE]...
// Runs a preset on the reference photographs and scores it with the independent judge. Pictures go to out/quality.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { median, PYTHON, SHARED } from './support.js';

const options = { only: { type: 'string' }, set: { type: 'string', multiple: true, default: [] } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const [preset = 'gram'] = positionals;
const textures = join(SHARED, 'textures/128');
const names = values.only?.split(',') ?? readdirSync(textures).map((file) => file.replace('.png', ''));
const folder = join('out/quality', basename(preset, '.texloom.json'));

const runs = names.map((name) => {
  const exemplar = join(textures, `${name}.png`);
  const flags = [
    '--input',
    `exemplar=${exemplar}`,
    '--out',
    join(folder, name),
    '--weights',
    join(SHARED, 'weights'),
    '--no-cache',
    '--json',
  ];
  const command = [
    'dist/cli/texloom.js',
    'run',
    preset,
    ...flags,
    ...values.set.flatMap((setting) => ['--set', setting]),
  ];
  const start = performance.now();
  execFileSync(process.execPath, command, { stdio: 'pipe' });
  return { pair: [exemplar, join(folder, name, 'result.png')], seconds: (performance.now() - start) / 1000 };
});

const sheet = join(folder, 'sheet.png');
const judged = execFileSync(PYTHON, [
  '-B',
  'bench/judge-many.py',
  join(SHARED, 'tools'),
  sheet,
  ...runs.flatMap(({ pair }) => pair),
]);
const rows = judged
  .toString()
  .trim()
  .split('\n')
  .map((line, i) => ({ ...JSON.parse(line), seconds: runs[i].seconds }));
const medians = Object.fromEntries(Object.keys(rows[0]).map((key) => [key, median(rows.map((row) => row[key]))]));
console.log('| Texture | Distance | Seam | Copied | Autocorrelation error | Seconds |\n|---|---|---|---|---|---|');
[...rows, medians].forEach(({ distance, seam, copied, structure, seconds }, i) =>
  console.log(
    `| ${names[i] ?? 'median'} | ${distance.toFixed(3)} | ${seam.toFixed(2)} | ${copied.toFixed(2)} | ${structure.toFixed(2)} | ${seconds.toFixed(1)} |`,
  ),
);
console.log(`\nLook at ${sheet}`);
