import { beforeAll, describe, expect, test } from 'vitest';
import { startBackend } from '../../src/ops/backends/start.ts';
import { FirstOrder } from '../../src/ops/optimizers/first-order.ts';
import { Lbfgs } from '../../src/ops/optimizers/lbfgs.ts';
import { Vectors } from '../../src/ops/optimizers/vectors.ts';
import { expectClose, randomValues } from '../support/tensors.ts';

beforeAll(() => startBackend());

function create(method, start, { low = -5, high = 5, learningRate = 0.05, clip = 0 } = {}) {
  const vectors = new Vectors(start.length, { low, high });
  return method === 'lbfgs'
    ? new Lbfgs(vectors, Float32Array.from(start))
    : new FirstOrder(vectors, Float32Array.from(start), { method, learningRate, clip });
}

function runToCompletion(optimizer, f, evaluations) {
  const losses = [];
  for (let i = 0; i < evaluations && !optimizer.converged; i++) {
    const [loss, gradient] = f(optimizer.trial);
    optimizer.gradient.set(gradient);
    optimizer.advance(loss);
    losses.push(optimizer.loss);
  }
  return losses;
}

const rosenbrock = ([x, y]) => [
  (1 - x) ** 2 + 100 * (y - x * x) ** 2,
  [-2 * (1 - x) - 400 * x * (y - x * x), 200 * (y - x * x)],
];

const bowl =
  (centre, scale = 1) =>
  (x) => [
    scale * x.reduce((sum, value, i) => sum + (1 + (i % 5)) * (value - centre[i]) ** 2, 0),
    x.map((value, i) => 2 * scale * (1 + (i % 5)) * (value - centre[i])),
  ];

test("L-BFGS finds the bottom of Rosenbrock's valley, and its loss never rises", () => {
  const optimizer = create('lbfgs', [-1.2, 1]);
  const losses = runToCompletion(optimizer, rosenbrock, 80);
  expectClose(optimizer.best, [1, 1], 1e-3);
  expect(losses).toEqual(losses.toSorted((a, b) => b - a));
});

test('L-BFGS leaves a nearly flat start with negative curvature', () => {
  const optimizer = create('lbfgs', [1e-3, -2e-3]);
  runToCompletion(
    optimizer,
    (x) => [x.reduce((sum, v) => sum + (v * v - 1) ** 2, 0), x.map((v) => 4 * v * (v * v - 1))],
    60,
  );
  expectClose(optimizer.best, [1, -1], 1e-3);
});

test('L-BFGS reports convergence at a bound', () => {
  const optimizer = create('lbfgs', [0.5, 0.5], { low: 0, high: 1 });
  expect(runToCompletion(optimizer, bowl([2, -1]), 100).length).toBeLessThan(30);
  expect([optimizer.converged, ...optimizer.best]).toEqual([true, 1, 0]);
});

test('Adam equals its formula, with the gradient clipped', () => {
  const count = 40_003;
  const f = bowl(randomValues(count, 1));
  const x = Array.from(randomValues(count, 2));
  const optimizer = create('adam', x, { clip: 1 });
  runToCompletion(optimizer, f, 5);
  const mean = x.map(() => 0);
  const square = x.map(() => 0);
  for (let t = 1; t <= 5; t++) {
    f(x)[1].forEach((raw, i) => {
      const g = Math.max(-1, Math.min(1, raw));
      mean[i] = 0.9 * mean[i] + 0.1 * g;
      square[i] = 0.999 * square[i] + 0.001 * g * g;
      x[i] -= (0.05 * mean[i]) / (1 - 0.9 ** t) / (Math.sqrt(square[i] / (1 - 0.999 ** t)) + 1e-12);
    });
  }
  expectClose(optimizer.best, x, 1e-4);
});

describe.each(['lbfgs', 'adam', 'gradient-descent'])('%s', (method) => {
  const centre = randomValues(37, 1, -0.5, 1.5);
  const start = randomValues(37, 2, 0, 1);
  const options = { low: 0, high: 1 };

  test.each([1e-6, 1, 1e6])('reaches the nearest point in range, on a loss of scale %d', (scale) => {
    const optimizer = create(method, start, options);
    runToCompletion(optimizer, bowl(centre, scale), 400);
    expectClose(
      optimizer.best,
      centre.map((value) => Math.max(0, Math.min(1, value))),
      5e-3,
    );
  });

  test('resumes exactly from a checkpoint at any evaluation', () => {
    const unbroken = create(method, [-1.2, 1]);
    runToCompletion(unbroken, rosenbrock, 40);
    for (let cut = 0; cut < 40; cut++) {
      const first = create(method, [-1.2, 1]);
      const second = create(method, [0, 0]);
      runToCompletion(first, rosenbrock, cut);
      second.restore(first.save());
      runToCompletion(second, rosenbrock, 40 - cut);
      expect([...second.best, second.loss]).toEqual([...unbroken.best, unbroken.loss]);
    }
  });
});
