// node bench/export.js [PRESET] [--only pebbles,peppers] [--set NAME=VALUE]...
// Runs a preset and its PyTorch export on the reference photographs, and scores both with the independent judge. The
// graph is exported once, with its own sample, and the script is given each photograph. Pictures go to out/export.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { judge, synthesize } from './judging.js';
import { median, PYTHON, SHARED } from './support.js';

/** The script's distance may be this many times Texloom's. */
const TARGET = 1.2;

const options = { only: { type: 'string' }, set: { type: 'string', multiple: true, default: [] } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const [preset = 'gram'] = positionals;
const names =
  values.only?.split(',') ?? readdirSync(join(SHARED, 'textures/128')).map((file) => file.replace('.png', ''));
const folder = join('out/export', basename(preset, '.texloom.json'));

const settings = values.set.flatMap((setting) => ['--set', setting]);
const exporting = ['dist/cli/texloom.js', 'export', preset, '--to', 'pytorch', '--out', folder, ...settings];
execFileSync(process.execPath, exporting, { stdio: 'pipe' });

const pairs = names.flatMap((name) => {
  const { exemplar } = synthesize(preset, name, join(folder, name), values.set);
  const theirs = join(folder, name, 'pytorch.png');
  const flags = ['--exemplar', exemplar, '--out', theirs, '--weights', join(SHARED, 'weights')];
  execFileSync(PYTHON, [join(folder, 'texture_loss.py'), ...flags], { stdio: 'pipe' });
  return [join(folder, name, 'result.png'), theirs].map((result) => [exemplar, result]);
});
const sheet = join(folder, 'sheet.png');
const distances = judge(sheet, pairs).map(({ distance }) => distance);
const rows = names.map((_, i) => [distances[2 * i], distances[2 * i + 1], distances[2 * i + 1] / distances[2 * i]]);
const medians = [0, 1, 2].map((column) => median(rows.map((row) => row[column])));
console.log("| Texture | Texloom's distance | The script's | Ratio |\n|---|---|---|---|");
[...rows, medians].forEach((row, i) =>
  console.log(`| ${names[i] ?? 'median'} | ${row.map((value) => value.toFixed(3)).join(' | ')} |`),
);
const missed = names.filter((_, i) => rows[i][2] > TARGET);
console.log(
  `\n${missed.length > 0 ? `Over ${TARGET}: ${missed.join(', ')}.` : `All are within ${TARGET}.`} Look at ${sheet}`,
);
process.exitCode = Number(missed.length > 0);
