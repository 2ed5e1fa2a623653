// node bench/materials.js [quality] [time] [memory] [--only Rock015,Tiles088] [--seeds 3] [--set NAME=VALUE]...
// Runs `material` on the reference sets. Quality is scored at twice the size, time is that of whole processes beside
// `texture` on the colour map, and memory is the peak at 4096 px. Build first: node scripts/ready.js cli. Pictures go to
// out/materials.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import sharp from 'sharp';
import { median, PYTHON, SHARED } from './support.js';

const OUT = 'out/materials';
const SETS = join(SHARED, 'materials');
/** It has five maps. */
const TIMED = 'Rock015';
const REPEATS = 3;
const REPORT_USAGE = `data:text/javascript,import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => console.error('usage', JSON.stringify(process.resourceUsage())));`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string' },
    seeds: { type: 'string', default: '3' },
    set: { type: 'string', multiple: true, default: [] },
  },
});
const wants = (part) => positionals.length === 0 || positionals.includes(part);
const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const shown = (value, digits = 2) => (Number.isFinite(value) ? value.toFixed(digits) : '');

function header(...titles) {
  console.log();
  row(...titles);
  row(...titles.map(() => '---'));
}

function run(preset, exemplar, out, settings, cache = ['--no-cache']) {
  const flags = ['--input', `exemplar=${exemplar}`, '--out', out, ...cache, ...settings.flatMap((s) => ['--set', s])];
  const start = performance.now();
  const words = ['--import', REPORT_USAGE, 'dist/cli/texloom.js', 'run', preset, ...flags];
  const { status, stderr } = spawnSync(process.execPath, words, { encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(/^usage (.*)/m.exec(stderr)[1]);
  return { seconds: (performance.now() - start) / 1e3, cpu: (userCPUTime + systemCPUTime) / 1e6, bytes: 1024 * maxRSS };
}

/** The preset without its synthesis, which writes a set's own maps under the usual names. */
function writeUnchanged() {
  const preset = JSON.parse(readFileSync('presets/material.texloom.json', 'utf8'));
  const nodes = preset.nodes.filter(({ id }) => id === 'exemplar' || id === 'result');
  nodes.find(({ id }) => id === 'result').inputs = { image: { node: 'exemplar', port: 'image' } };
  const file = join(OUT, 'unchanged.texloom.json');
  writeFileSync(file, JSON.stringify({ ...preset, controls: [], nodes }));
  return file;
}

function quality() {
  const unchanged = writeUnchanged();
  const names = readdirSync(SETS).filter(
    (name) => !name.includes('.') && (values.only?.split(',').includes(name) ?? true),
  );
  const runs = names.flatMap((name) => {
    const source = join(OUT, name, 'source');
    run(unchanged, join(SETS, name), source, []);
    return Array.from({ length: Number(values.seeds) }, (_, i) => {
      const result = join(OUT, name, `seed-${i + 1}`);
      run('material', join(SETS, name), result, ['size=2048', `seed=${i + 1}`, ...values.set]);
      return { name, seed: i + 1, source, result };
    });
  });
  const folders = runs.flatMap(({ source, result }) => [source, result]);
  const lines = execFileSync(PYTHON, ['-B', 'bench/judge-materials.py', join(SHARED, 'tools'), ...folders], {
    encoding: 'utf8',
  });
  header('Set', 'Seed', 'Agreement', "Of the source's", 'Length off by', 'Worst seam', 'Crack', 'Lattice', 'Joints');
  for (const [i, line] of lines.trim().split('\n').entries()) {
    const { agreement = [], length, seam, crack, lattice, joints } = JSON.parse(line);
    const [map, worst] = Object.entries(seam).sort((a, b) => b[1] - a[1])[0];
    const kept = [agreement[1], agreement[1] / agreement[0]].map((value) => shown(value, 3));
    const others = [crack, lattice, joints].map((value) => shown(value));
    row(runs[i].name, runs[i].seed, ...kept, `${shown(100 * length)}%`, `${shown(worst)} (${map})`, ...others);
  }
}

function time() {
  const folder = join(SETS, TIMED);
  const colour = join(
    folder,
    readdirSync(folder).find((file) => file.includes('Color')),
  );
  header('Size', '`texture`', '`material`', 'Ratio', 'Ratio of processor time');
  for (const size of [1024, 2048, 4096]) {
    const pairs = Array.from({ length: REPEATS }, () => [
      run('texture', colour, join(OUT, 'timed'), [`size=${size}`]),
      run('material', folder, join(OUT, 'timed'), [`size=${size}`, ...values.set]),
    ]);
    const [seconds, cpu] = ['seconds', 'cpu'].map((key) =>
      [0, 1].map((i) => median(pairs.map((pair) => pair[i][key]))),
    );
    row(size, ...seconds.map((value) => `${shown(value)} s`), shown(seconds[1] / seconds[0]), shown(cpu[1] / cpu[0]));
  }
}

async function memory() {
  const large = join(OUT, 'enlarged');
  const cache = join(OUT, 'cache');
  mkdirSync(large, { recursive: true });
  for (const file of readdirSync(join(SETS, TIMED)))
    await sharp(join(SETS, TIMED, file))
      .resize(4096)
      .jpeg({ quality: 92 })
      .toFile(join(large, file.replace('1K', '4K')));
  header('At 4096 px, from', 'Disk cache', 'Peak memory', 'Processor time');
  for (const [title, folder] of [
    ['1024 px', join(SETS, TIMED)],
    ['4096 px', large],
  ]) {
    for (const flags of [['--no-cache'], ['--cache', cache]]) {
      const { bytes, cpu } = run('material', folder, join(OUT, 'large'), ['size=4096', ...values.set], flags);
      row(title, flags.length > 1 ? 'yes' : 'no', `${shown(bytes / 1e9)} GB`, `${shown(cpu, 1)} s`);
      rmSync(cache, { recursive: true, force: true });
    }
  }
}

mkdirSync(OUT, { recursive: true });
if (wants('quality')) quality();
if (wants('time')) time();
if (wants('memory')) await memory();
