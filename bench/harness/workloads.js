// The measured work. The same code runs in Node and in a browser's worker.
import * as tf from '@tensorflow/tfjs-core';
import '@tensorflow/tfjs-backend-wasm';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { setControl } from '../../src/graph-runtime/document/edit.ts';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { evaluate } from '../../src/graph-runtime/evaluation/evaluate.ts';
import { makePlan } from '../../src/graph-runtime/evaluation/plan.ts';
import { presets } from '../../src/nodes/catalog/presets.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { extractFeatures, loadNetwork } from '../../src/nodes/features/load-network.ts';
import { readModel } from '../../src/nodes/wire-types/model/model-file.ts';
import sampleModel from '../../src/nodes/sources/sample.texloom-model.json?raw';
import { CellGrid } from '../../src/ops/automata/cell-grid.ts';
import { toRaster } from '../../src/ops/image/bitmap.ts';
import { chooseLayers } from '../../src/ops/features/layers.ts';
import { Arena } from '../../src/ops/kernels/arena.ts';
import { kernels } from '../../src/ops/kernels/pool.ts';
import { correlationLoss, correlationTargets } from '../../src/ops/losses/correlation.ts';
import { gramLoss, gramTargets } from '../../src/ops/losses/gram.ts';
import { WholeGradient } from '../../src/ops/optimizers/whole-gradient.ts';
import { Random } from '../../src/ops/random.ts';
import { valueAndGradient } from '../../src/ops/tensor/with-gradient.ts';
import { readTensor } from '../../src/ops/weights/safetensors.ts';
import { inspectWeightFile } from '../../src/ops/weights/weight-files.ts';

const VGG_LAYERS = ['relu1_1', 'relu2_1', 'relu3_1', 'relu4_1', 'relu5_1'];

export async function weightsHost(read) {
  const { hash, tensors } = await inspectWeightFile('vgg19', read);
  return {
    describeWeights: async () => ({ hash, origin: 'a file', tensors: tensors.map(({ name }) => name) }),
    readWeights: (_, name) =>
      readTensor(
        read,
        tensors.find((tensor) => tensor.name === name),
      ),
  };
}

function randomPixels(size, seed) {
  const random = Random.seeded(seed);
  return tf.tensor4d(
    new Float32Array(size * size * 3).map(() => random.next()),
    [1, size, size, 3],
  );
}

function load(host, model, layers = VGG_LAYERS, padding = 'zero') {
  return loadNetwork({ model, padding, pooling: 'average' }, layers, {
    host,
    note() {},
    remember: (_, read) => read(),
  });
}

async function timeSteps(lossAt, size, warmUps, repeats) {
  const pixels = randomPixels(size, 2);
  const times = [];
  for (let i = 0; i < warmUps + repeats; i++) {
    const start = performance.now();
    const pass = tf.tidy(() => valueAndGradient(lossAt, pixels));
    await pass.gradient.data();
    times.push(performance.now() - start);
    tf.dispose(pass);
  }
  return times.slice(warmUps);
}

/** The same for a Loss, through the class that the Optimizer node uses. */
async function timeSolverSteps(lossAt, size, warmUps, repeats, afterWarmUp = () => {}) {
  const arena = new Arena();
  const [pixels, gradient] = [0, 1].map(() => arena.floats(size * size * 3));
  pixels.set(tf.tidy(() => randomPixels(size, 2).dataSync()));
  const times = [];
  const loss = { at: lossAt, segmentAt: () => (times.length > 0 ? 0 : undefined) };
  const whole = new WholeGradient(loss, [1, size, size, 3]);
  for (let i = 0; i < warmUps + repeats; i++) {
    if (i === warmUps) afterWarmUp();
    const start = performance.now();
    await whole.evaluate(pixels, gradient, i);
    times.push(performance.now() - start);
  }
  whole.dispose();
  arena.dispose();
  return times.slice(warmUps);
}

function profileOf(total) {
  const { profile } = kernels();
  const shares = [...profile].map(([name, ms]) => [name, ms / total]).sort((a, b) => b[1] - a[1]);
  return Object.fromEntries([...shares, ['outside kernels', 1 - shares.reduce((sum, [, share]) => sum + share, 0)]]);
}

/** One loss-and-gradient step, as in bench/torch-step.py. */
async function step(host, { model, size, repeats, statistic = 'gram' }) {
  const network = await load(host, model);
  const featuresOf = (pixels, tiles) => extractFeatures(network, { pixels, tiles });
  const targets = tf.tidy(() => gramTargets(featuresOf(randomPixels(size, 1), false), statistic, 'relative'));
  const lossAt = (pixels) => gramLoss(featuresOf(pixels, true), targets, statistic);
  const times = await timeSolverSteps(
    lossAt,
    size,
    model === 'wavelet' ? 10 : 2,
    repeats,
    () => (kernels().profile = new Map()),
  );
  return { times, profile: profileOf(times.reduce((a, b) => a + b)) };
}

/** A step of gram-vgg's loss, with or without deep correlation. */
async function correlation(host, { correlation: correlated, tile, repeats }) {
  const layers = VGG_LAYERS.slice(0, 4);
  const network = await load(host, 'vgg19', [...layers, 'pool2'], 'auto');
  const partsOf = (pixels, tiles) => {
    const all = extractFeatures(network, { pixels, tiles });
    return [layers, ['pool2']].map((names) => chooseLayers(all, names));
  };
  const exemplar = partsOf(randomPixels(128, 1), false);
  const targets = [
    gramTargets(exemplar[0], 'gram', 'relative'),
    correlationTargets(exemplar[1], exemplar[1], 'relative'),
  ];
  const lossAt = (pixels) => {
    const candidate = partsOf(pixels, tile);
    const gram = gramLoss(candidate[0], targets[0], 'gram');
    if (!correlated) return gram;
    return { ...gram, terms: [...gram.terms, ...correlationLoss(candidate[1], targets[1], 'relative').terms] };
  };
  return { times: await timeSolverSteps(lossAt, 128, 3, repeats) };
}

/** The same VGG step, written as one would with TensorFlow.js alone, on its own wasm backend. */
async function plainStep(host, { size, repeats }) {
  if (!(await tf.setBackend('wasm'))) throw new Error('The stock wasm backend did not start.');
  const { stages } = await load(host, 'vgg19');
  const filters = stages.map(({ weights }) => weights && tf.transpose(weights.filters, [2, 3, 1, 0]));
  const gramsOf = (pixels) => {
    let map = tf.div(tf.sub(pixels, [0.485, 0.456, 0.406]), [0.229, 0.224, 0.225]);
    return stages.flatMap(({ name, weights }, i) => {
      map = weights
        ? tf.relu(tf.add(tf.conv2d(map, filters[i], 1, 'same'), weights.bias))
        : tf.avgPool(map, 2, 2, 'valid');
      const rows = tf.reshape(map, [-1, map.shape[3]]);
      return VGG_LAYERS.includes(name) ? [tf.div(tf.matMul(rows, rows, true), rows.shape[0])] : [];
    });
  };
  const targets = tf.tidy(() => gramsOf(randomPixels(size, 1)));
  const term = (gram, i) => tf.div(tf.sum(tf.square(tf.sub(gram, targets[i]))), tf.sum(tf.square(targets[i])));
  return { times: await timeSteps((pixels) => tf.addN(gramsOf(pixels).map(term)), size, size > 128 ? 0 : 1, repeats) };
}

/** A whole preset through the evaluator, from an empty cache. */
async function preset(host, { name, controls = {}, target = 'result' }, nodes = registry) {
  let { document } = await loadDocument(presets.get(name));
  for (const control of document.controls)
    if (control.name in controls) document = setControl(document, control, controls[control.name]);
  kernels().profile = new Map();
  const start = performance.now();
  const cpuStart = globalThis.process?.cpuUsage();
  const statuses = await evaluate(
    await makePlan(document, nodes, host),
    { host, cache: new Cache(), backend: '' },
    { targets: [target] },
  );
  const ms = performance.now() - start;
  const cpu = globalThis.process?.cpuUsage(cpuStart);
  const failed = [...statuses.values()].find(({ failure }) => failure);
  if (failed) throw new Error(failed.failure.message);
  return { times: [ms], cpuMs: cpu && (cpu.user + cpu.system) / 1000, profile: profileOf(ms) };
}

const TIMED_STEPS = { from: 20, to: 120 };

/** The mean training step of the `nca` preset, between two steps of a real run. */
async function training(host) {
  const marks = new Map();
  const trainer = registry.get('nca-trainer');
  const timed = (inputs, params, context, task) =>
    trainer.run(inputs, params, context, {
      resume: (total) => task.resume(total),
      report: (report) => task.report(report),
      tick(tick) {
        if (tick.done === TIMED_STEPS.from) kernels().profile = new Map();
        marks.set(tick.done, performance.now());
        return task.tick(tick);
      },
    });
  const nodes = new Map([...registry, [trainer.id, { ...trainer, run: timed }]]);
  await preset(host, { name: 'nca', controls: { steps: TIMED_STEPS.to }, target: 'trainer' }, nodes);
  const ms = marks.get(TIMED_STEPS.to) - marks.get(TIMED_STEPS.from);
  return { times: [ms / (TIMED_STEPS.to - TIMED_STEPS.from)], profile: profileOf(ms) };
}

/** An update of the sample automaton, and the picture of it that the viewer gets. */
function playing(_, { size, repeats }) {
  const colony = new CellGrid(readModel(sampleModel), { width: size, height: size }, 1);
  const times = Array.from({ length: repeats }, () => {
    const start = performance.now();
    colony.update();
    toRaster(colony.picture());
    return performance.now() - start;
  });
  return { times };
}

export async function measure(host, job) {
  const result = await { step, correlation, plainStep, preset, training, playing }[job.work](host, job);
  const stock = job.work === 'plainStep' ? tf.backend().wasm.HEAPU8.length : undefined;
  return { ...result, wasmBytes: stock ?? kernels().heap.size };
}
