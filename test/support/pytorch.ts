// Compares graphs with their PyTorch exports. All tests of a worker share one Python process.
import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import * as tf from '@tensorflow/tfjs-core';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished } from 'vitest';
import { PYTHON } from '../../bench/support.js';
import { fileHost } from '../../src/cli/file-host.ts';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { evaluate } from '../../src/graph-runtime/evaluation/evaluate.ts';
import { makePlan } from '../../src/graph-runtime/evaluation/plan.ts';
import { Program } from '../../src/graph-runtime/evaluation/program.ts';
import { registry as builtIn } from '../../src/nodes/catalog/registry.ts';
import { chooseLoss } from '../../src/nodes/pytorch/choose-loss.ts';
import { exportPytorch } from '../../src/nodes/pytorch/export.ts';
import { npyFile } from '../../src/nodes/pytorch/stored-values.ts';
import { withTripletsRedrawn } from '../../src/nodes/solvers/redrawn-loss.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { zoomedIfImage } from '../../src/ops/optimizers/image-pyramid.ts';
import { valueAndGradient } from '../../src/ops/tensor/with-gradient.ts';
import { totalOf } from '../../src/ops/losses/common.ts';
import { shared } from './shared.ts';
import { randomValues } from './tensors.ts';
import { randomWeights, safetensors } from './weights.ts';

/** The reference weights, or without them random ones as deep as the presets go. Call it at the top of a file. */
export function weightsFolder() {
  if (existsSync(shared('weights'))) return shared('weights');
  const folder = mkdtempSync(join(tmpdir(), 'texloom-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  for (const [model, deepest] of [
    ['vgg19', 'relu5_4'],
    ['googlenet', 'inception_4e'],
  ])
    writeFileSync(join(folder, `${model}.safetensors`), safetensors(randomWeights(model, deepest)));
  return folder;
}

export const TOLERANCE = 1e-3;

let host;

/** The process ends with this one, when its input closes. */
function startHost() {
  const child = spawn(PYTHON, ['test/support/pytorch-host.py'], { env: { ...process.env, OMP_NUM_THREADS: '1' } });
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  let complaint = '';
  child.stderr.on('data', (text) => (complaint += text));
  child.on('error', (error) => (complaint += error.message));
  child.stdin.on('error', () => undefined);
  const ask = async (code, values = {}) => {
    child.stdin.write(`${JSON.stringify({ code, values })}\n`);
    const { value } = await answers.next();
    if (value === undefined) throw new Error(`${PYTHON} has ended. ${complaint}`);
    const { result, error } = JSON.parse(value);
    if (error) throw new Error(error);
    return result;
  };
  return {
    ask,
    lacks: ask('import PIL').then(
      () => undefined,
      ({ message }) => message,
    ),
  };
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'texloom-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

function measured(objective, candidate, step) {
  let found;
  tf.tidy(() => {
    const terms = [];
    const total = (pixels) => {
      const value = objective.evaluate({ ...candidate, pixels }, step);
      for (const term of value.terms) if (!term.muted) terms.push([term.name, term.value.dataSync()[0]]);
      return totalOf(value);
    };
    found = { terms, gradient: valueAndGradient(total, candidate.pixels).gradient.dataSync().slice() };
  });
  return found;
}

/** The same as `ownLoss` for an Optimizer of all channels, which alone draws triplets. The candidate is noise. */
async function ownMaterialLoss(document, registry, environment, { id, height, width, tiles, step }) {
  let found;
  const run = ({ start: { channels }, loss }) => {
    const shape = [1, height, width, channels.length];
    const pixels = randomValues(height * width * channels.length, 11, 0.05, 0.95);
    const objective = withTripletsRedrawn(loss);
    found = { shape, pixels, ...measured(objective, { pixels: tf.tensor4d(pixels, shape), tiles, channels }, step) };
    objective.dispose();
    throw new Error('Measured.');
  };
  const spying = new Map([...registry, ['optimizer', { ...registry.get('optimizer'), run }]]);
  const statuses = await evaluate(await makePlan(document, spying, environment.host), environment, { targets: [id] });
  expect([...statuses.values()].flatMap(({ failure }) => failure?.message ?? [])).toEqual(['Measured.']);
  return found;
}

/** Texloom's counted terms and gradient. */
async function ownLoss(document, registry, environment, { solver, pixels, shape, tiles, step, zoom }) {
  const plan = await makePlan(document, registry, environment.host);
  const { loss } = chooseLoss(plan, solver);
  let found;
  const deferred = (id, call) => {
    if (id !== loss.node) return;
    const program = new Program({ call, port: loss.port });
    try {
      if (zoom) program.rescale(zoom, (value) => zoomedIfImage(value, zoom));
      tf.tidy(() => {
        found = { shape, pixels, ...measured(program, { pixels: tf.tensor4d(pixels, shape), tiles }, step) };
      });
    } finally {
      program.dispose();
    }
  };
  const statuses = await evaluate(plan, environment, { targets: [loss.node], observer: { deferred } });
  for (const [id, { failure }] of statuses) if (failure) throw new Error(`${id}: ${failure.message}`);
  return found;
}

const lengthOf = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));

/** Call it at the top of a test file. Its tests are skipped, with the reason, if there is no Python with PyTorch. */
export function pytorchProcess() {
  beforeAll(() => startBackend());
  beforeEach(async (context) => {
    const lacks = await (host ??= startHost()).lacks;
    context.skip(lacks !== undefined, `set TEXLOOM_PYTHON to a Python with torch and Pillow. ${lacks}`);
  });
  /** Runs Python with the helpers of pytorch-host.py and `values` as variables, and gives its variable `result`. */
  const ask = (code, values) => host.ask(code, values);

  // Hashing and packing a network's weights takes longer than a comparison, so a file's tests share that work.
  const cache = new Cache();
  const weightHosts = new Map();
  afterAll(() => cache.memory.clear());

  /** Writes the export to a folder that lasts for the test. `weights` is a folder, and `assets` are files by hash. */
  async function write(document, { registry = builtIn, weights, assets = new Map(), solver } = {}) {
    if (!weightHosts.has(weights)) weightHosts.set(weights, fileHost(new Map(), weights));
    const { describeWeights, readWeights } = weightHosts.get(weights);
    const environment = { host: { ...fileHost(assets), describeWeights, readWeights }, cache, backend: 'test' };
    const folder = temporaryFolder();
    const exported = await exportPytorch(document, registry, environment, { solver });
    for (const { name, bytes } of exported.files) writeFileSync(join(folder, name), bytes);
    return { ...exported, folder, environment };
  }

  /**
   * The graph needs a Candidate and a loss, but no solver. The candidate is noise of `height` and `width`, or `pixels`.
   * Gives the largest relative error of a term, and the length of the gradient's error over that of the gradient.
   */
  async function expectSameLoss(document, options = {}) {
    const {
      registry = builtIn,
      solver,
      weights,
      batch = 1,
      height = 19,
      width = 22,
      tiles = true,
      step = 3,
      zoom,
    } = options;
    const shape = [batch, height, width, 3];
    const pixels = options.pixels ?? randomValues(batch * height * width * 3, 11, 0.05, 0.95);
    const { folder, environment } = await write(document, options);
    const id = document.nodes.find(({ params }) => params.channels === 'all')?.id;
    const ours = id
      ? await ownMaterialLoss(document, registry, environment, { id, height, width, tiles, step })
      : await ownLoss(document, registry, environment, { solver, pixels, shape, tiles, step, zoom });
    writeFileSync(join(folder, 'candidate.npy'), npyFile({ shape: ours.shape, data: ours.pixels }));
    const terms = await ask('result = measure(load(folder).TextureLoss(**keywords), folder, step)', {
      folder,
      step,
      keywords: { weights, tile: tiles, zoom },
    });
    const gradient = new Float32Array(new Uint8Array(readFileSync(join(folder, 'gradient.bin'))).buffer);
    expect(terms.map(([name]) => name)).toEqual(ours.terms.map(([name]) => name));
    const relative = (error, size) => error && error / size;
    const errors = {
      terms: Math.max(...ours.terms.map(([, value], i) => relative(Math.abs(terms[i][1] - value), Math.abs(value)))),
      gradient: relative(lengthOf(gradient.map((value, i) => value - ours.gradient[i])), lengthOf(ours.gradient)),
    };
    expect(errors.terms, `${JSON.stringify(terms)} against ${JSON.stringify(ours.terms)}`).toBeLessThan(TOLERANCE);
    expect(errors.gradient, 'the error of the gradient').toBeLessThan(TOLERANCE);
    if (process.env.TEXLOOM_PRINT_ERRORS) console.log(expect.getState().currentTestName, errors);
    return { ...errors, length: lengthOf(ours.gradient), folder };
  }

  return { ask, write, expectSameLoss };
}
