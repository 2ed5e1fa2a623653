// npm run bench:quality -- PRESET [--only pebbles,peppers] [--set NAME=VALUE]...
// Runs a preset on the reference photographs and scores it with the independent judge. Pictures go to out/quality.
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { judge, synthesize } from './judging.js';
import { median, SHARED } from './support.js';

const options = { only: { type: 'string' }, set: { type: 'string', multiple: true, default: [] } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const [preset = 'gram'] = positionals;
const textures = join(SHARED, 'textures/128');
const names = values.only?.split(',') ?? readdirSync(textures).map((file) => file.replace('.png', ''));
const folder = join('out/quality', basename(preset, '.texloom.json'));

const runs = names.map((name) => synthesize(preset, name, join(folder, name), values.set));
const sheet = join(folder, 'sheet.png');
const rows = judge(
  sheet,
  runs.map(({ exemplar }, i) => [exemplar, join(folder, names[i], 'result.png')]),
).map((scores, i) => ({ ...scores, seconds: runs[i].seconds }));
const medians = Object.fromEntries(Object.keys(rows[0]).map((key) => [key, median(rows.map((row) => row[key]))]));
console.log('| Texture | Distance | Seam | Copied | Autocorrelation error | Seconds |\n|---|---|---|---|---|---|');
[...rows, medians].forEach(({ distance, seam, copied, structure, seconds }, i) =>
  console.log(
    `| ${names[i] ?? 'median'} | ${distance.toFixed(3)} | ${seam.toFixed(2)} | ${copied.toFixed(2)} | ${structure.toFixed(2)} | ${seconds.toFixed(1)} |`,
  ),
);
console.log(`\nLook at ${sheet}`);
