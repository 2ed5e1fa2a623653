// PyTorch as a rival: conda-forge's `pytorch-cpu`, or the Python that TEXLOOM_PYTHON names.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { CONDA_PREFIX, CONDA_PYTHON, PYTHON, SHARED } from './support.js';

const LAYOUTS = ['plain', 'channels-last'];
const PACKAGES = ['pytorch-cpu', 'pillow', 'numpy'];

function install() {
  if (spawnSync('micromamba', ['--version']).status !== 0) return false;
  console.error(`Installing ${PACKAGES.join(', ')} from conda-forge into ${CONDA_PREFIX}…`);
  const words = ['create', '-y', '-q', '-p', CONDA_PREFIX, '--override-channels', '-c', 'conda-forge', ...PACKAGES];
  if (spawnSync('micromamba', words, { stdio: ['ignore', 2, 2] }).status !== 0)
    throw new Error('micromamba could not install PyTorch. Set TEXLOOM_PYTHON to a Python that has it.');
  return true;
}

function find() {
  const named = process.env.TEXLOOM_PYTHON;
  const python = !named && (existsSync(CONDA_PYTHON) || install()) ? CONDA_PYTHON : PYTHON;
  const { status, stdout } = spawnSync(python, ['-c', 'import torch; print(torch.__version__)'], { encoding: 'utf8' });
  if (status === 0) return { python, version: stdout.trim() };
  if (named) throw new Error(`TEXLOOM_PYTHON is ${named}, which cannot import torch.`);
  return false;
}

let found;

/** The interpreter and PyTorch's version, or false if there is none. The first call may install it. */
export const pytorch = () => (found ??= find());

/** Runs a script, then prints its peak memory on a line of its own. */
const WITH_PEAK = `import os, resource, runpy, sys
sys.argv.pop(0)
sys.path.insert(0, os.path.dirname(sys.argv[0]))
runpy.run_path(sys.argv[0], run_name="__main__")
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024))`;

/** A rival that tries every form at its first call, and from then on runs the fastest. False without PyTorch. */
function fastestOf(script, threads, forms, ...more) {
  if (!pytorch()) return false;
  const run = (form) => {
    const words = ['-B', '-c', WITH_PEAK, script, join(SHARED, 'tools'), threads, ...form, ...more].map(String);
    const [ms, processBytes] = execFileSync(pytorch().python, words, { encoding: 'utf8' }).trim().split('\n');
    return { ms: Number(ms), processBytes: Number(processBytes), form };
  };
  return () => {
    const [best] = forms.map(run).sort((a, b) => a.ms - b.ms);
    forms = [best.form];
    return best;
  };
}

const layouts = LAYOUTS.map((layout) => [layout]);

export const torchStep = (size, repeats, threads) => fastestOf('bench/torch-step.py', threads, layouts, size, repeats);

export const torchGram = (threads) => fastestOf('bench/torch-gram.py', threads, layouts);

export function torchAutomaton(threads) {
  const forms = LAYOUTS.flatMap((layout) => ['batched', 'grouped'].map((filtering) => [layout, filtering]));
  return fastestOf('bench/torch-nca.py', threads, forms);
}
