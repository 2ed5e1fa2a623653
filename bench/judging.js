// Running a graph on a reference photograph, and scoring what it made with the independent judge.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { PYTHON, SHARED } from './support.js';

export function synthesize(graph, texture, out, settings) {
  const exemplar = join(SHARED, 'textures/128', `${texture}.png`);
  const flags = ['--input', `exemplar=${exemplar}`, '--out', out, '--weights', join(SHARED, 'weights'), '--no-cache'];
  const start = performance.now();
  execFileSync(
    process.execPath,
    ['dist/cli/texloom.js', 'run', graph, ...flags, ...settings.flatMap((setting) => ['--set', setting])],
    { stdio: 'pipe' },
  );
  return { exemplar, seconds: (performance.now() - start) / 1000 };
}

/** The scores of each [exemplar, result]. It also draws them on a sheet. */
export function judge(sheet, pairs) {
  const lines = execFileSync(PYTHON, ['-B', 'bench/judge-many.py', join(SHARED, 'tools'), sheet, ...pairs.flat()]);
  return lines.toString().trim().split('\n').map(JSON.parse);
}
