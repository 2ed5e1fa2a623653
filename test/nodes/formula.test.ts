import * as tf from '@tensorflow/tfjs-core';
import fc from 'fast-check';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { EXAMPLES } from '../../src/ops/formula/examples.ts';
import { FUNCTIONS } from '../../src/ops/formula/functions.ts';
import { totalOf } from '../../src/ops/losses/common.ts';
import { Random } from '../../src/ops/random.ts';
import { valueAndGradient } from '../../src/ops/tensor/with-gradient.ts';
import { graph, preset, run } from '../support/graphs.ts';
import { call, picture, randomPicture, valueOf, wavelets } from '../support/nodes.ts';
import { expectClose, expectGradientMatchesDifferences, randomTensor } from '../support/tensors.ts';

beforeAll(() => startBackend());

const withFormula = (formula) =>
  graph({
    wide: ['noise', { width: 6, height: 4 }],
    tall: ['noise', { width: 4, height: 6 }],
    number: ['number'],
    formula: ['formula', { formula }, { a: 'wide', b: 'tall', c: 'number.number' }],
  });

test.each([
  ['1 + 2 * 3 - 4 / 8', 6.5],
  ['-c^2', -9],
  ['(-c)^2', 9],
  ['2^c^2', 512],
  ['2 ** -1', 0.5],
  ['1 - (2 - c)', 2],
  ['2 × c − 1e-1', 5.9],
  ['mean(a) *\n 2', 3],
  ['sum(max(a, 1.5))', 8],
  ['sum(-a^2)', -14],
  ['sum(dx(a))', 0],
  ['sum(abs(dy(a)))', 8],
  ['mean(a - means(a))', 0],
  ['sum(gram(a))', 3.5],
  ['c * d', 21],
  ['m = mean(a)  # 1.5\n\nm^2', 2.25],
  ['a = a - 1\na = a^2\nsum(a)', 6],
  ['loss = c\n  - 1\n+ 5', 7],
  ['m = c\n-m', -3],
  ['m = c\n(m + 1)^2', 16],
  ['m = c; n = 2, m * n', 6],
  ['constructor = 2\n__proto__ = 3\nμ = 4\nconstructor * __proto__ * μ', 24],
  ['mean = mean(a)\nmean * mean(a)', 2.25],
  ['sum(sum(a, height)^2)', 20],
  ['sum(mean(a, width)^2)', 6.5],
  ['var(a, height, width)', 1.25],
  ['std(a)^2', 1.25],
  ['norm(a)^2', 14],
  ['min(a) + 10 * max(a)', 30],
  ['sum(max(a, height) * min(a, height))', 3],
  ['count(a, positions) + count(a, channels)', 5],
  ['median(a) + quantile(a, 1)', 4.5],
  ['sum(sort(-a) * sort(a))', -4],
  ['norm(quantiles(a, 2))^2', 6.5],
  ['norm(histogram(a, 3, 0, 4))^2', 0.375 ** 2 + 0.5 ** 2 + 0.125 ** 2],
  ['sum(a * shift(a, 1, 0))', 12],
  ['sum(abs(fft(a))^2)', 14],
  ['max(real(fft(a)))', 3],
  ['sum(abs(ifft(fft(a)) - a))', 0],
  ['sum(clamp(a, 0.5, 2))', 5.5],
  ['cosine(a, 1, positions)', 6 / Math.sqrt(14 * 4)],
  ['var(standardize(a)) + norm(normalize(a, positions)) + sum(softmax(a, positions))', 3],
  ['sum(a @ a)', 22],
  ['sum(a * transpose(a)) + sum(diag(a))', 16],
  ['pool(a, 2) + mean(channel(concat(a, 2 * a), 2))', 4.5],
  ['cos(pi)', -1],
])('%j is %d', (formula, expected) => {
  const inputs = {
    a: picture(tf.tensor4d([0, 1, 2, 3], [1, 2, 2, 1]), true),
    c: 3,
    d: { title: '', terms: [{ name: '', value: tf.scalar(7) }] },
  };
  expect(valueOf(call('formula', inputs, { formula }))).toBeCloseTo(expected, 4);
});

test('each part of the sum is a term, counted once for each of its own layers', () => {
  const image = randomPicture(8, 9);
  const { terms } = call('formula', { a: wavelets(image), b: image }, { formula: 'mean(a^0) - 3 * mean(b^0)' });
  expect(terms.map(({ name, value }) => [name, value.dataSync()[0]])).toEqual([
    ['mean(a^0)', 2],
    ['3 * mean(b^0)', -3],
  ]);
});

test('a named term is one term, and the last definition is the loss if there is no other', () => {
  const image = randomPicture(8, 9);
  const termsOf = (formula) =>
    call('formula', { x: wavelets(image), y: image }, { formula }).terms.map(({ name, value }) => [
      name,
      value.dataSync()[0],
    ]);
  const ones = 'deep = mean(x^0)\nflat = mean(y^0)\n';
  expect(termsOf(`${ones}both: deep - 3 * flat\nflat + # why\n 2 * deep`)).toEqual([
    ['both', -1],
    ['flat', 1],
    ['2 * deep', 4],
  ]);
  expect(termsOf(`${ones}loss = deep + flat`)).toEqual([
    ['deep', 2],
    ['flat', 1],
  ]);
  expect(termsOf(`${ones}loss = total(deep)^3`)).toEqual([['loss', 8]]);
  expect(termsOf('n = count(x, channels)\nfirst: layer(n, 1)\nsecond: layer(n, "level2")')).toEqual([
    ['first', 60],
    ['second', 120],
  ]);
});

test.each([
  ['(mean(a) + (c)) - (c - -c)', ['mean(a)', '(c)', 'c', '-c']],
  ['+c * 2\n- mean\n(a);', ['c * 2', 'mean\n(a)']],
  ['mean(min(a c)) + 1.', ['mean(min(a c))', '1.']],
])('%j keeps the term names that it was saved with', (formula, names) => {
  const { terms } = call('formula', { a: randomPicture(2, 2), c: 3 }, { formula });
  expect(terms.map(({ name }) => name)).toEqual(names);
});

test('a flat picture has a finite gradient in every function that takes a root or divides by a length', () => {
  const formula = `std(x) + norm(x) + sum(sqrt(x) + abs(x) + abs(x)^0.5 + abs(fft(x)) + real(phase(fft(x))))
    sum(normalize(x) + standardize(x) + softmax(x) + cosine(x, x) + sigmoid(x - 200)) + min(x) + max(x) + sum(median(x))`;
  const { value, gradient } = valueAndGradient(
    (x) => totalOf(call('formula', { x: picture(x) }, { formula })),
    tf.zeros([1, 4, 5, 3]),
  );
  expect([...value.dataSync(), ...gradient.dataSync()].filter((one) => !Number.isFinite(one))).toEqual([]);
});

test.each(['quantile(x, 0.9)', 'median(x)', 'quantiles(x, 16)', 'quantiles(x, 50)'])(
  'finite differences confirm the gradient of %s',
  (text) => {
    // The values lie further apart than the step, so no ranks change.
    const spaced = tf.tensor([...Random.seeded(1).permutation(2 * 4 * 5 * 3)], [2, 4, 5, 3]);
    const lossAt = (x) => totalOf(call('formula', { x: picture(x) }, { formula: `sum((${text} - 0.3)^2)` }));
    expectGradientMatchesDifferences(lossAt, tf.div(spaced, 120), { step: 4e-3 });
  },
);

test('an average over the positions does not stop what it is combined with from tiling', () => {
  const x = randomPicture(4, 5, 1, true);
  const of = (formula) => valueOf(call('formula', { x }, { formula }));
  expect(of('sum(dx(x - mean(x, positions) + std(x) - median(x))^2)')).toBeCloseTo(of('sum(dx(x)^2)'), 4);
});

describe.each([
  ['of one size', [1, 12, 10, 3], true, [12, 10], true],
  ['with a larger exemplar', [1, 9, 12, 3], true, [15, 13], false],
  ['with a smaller exemplar, in a batch that does not tile', [2, 14, 11, 3], false, [9, 12], false],
])('%s', (_, shape, tiles, [height, width], exemplarTiles) => {
  const cases = ['gram-loss', 'sliced-wasserstein', 'spectrum-loss'];
  test.each(cases)('the example of %s has at most six lines, and equals the node in value and gradient', (type) => {
    const formula = EXAMPLES[type.replace('-loss', '')].text;
    expect(formula.split('\n').length).toBeLessThanOrEqual(6);
    for (const of of [(image) => image, wavelets])
      tf.tidy(() => {
        const y = of(randomPicture(height, width, 8, exemplarTiles));
        const [ours, theirs] = [
          (x) => call('formula', { x, y }, { formula, seed: 4 }, { step: 7, varies: (name) => name === 'x' }),
          (x) => call(type, { candidate: x, exemplar: y }, { seed: 4 }, { step: 7 }),
        ].map((lossOf) =>
          valueAndGradient((pixels) => totalOf(lossOf(of(picture(pixels, tiles)))), randomTensor(shape, 1, 0.1, 0.9)),
        );
        expectClose(ours.value.dataSync(), theirs.value.dataSync(), 1e-3);
        expectClose(ours.gradient.dataSync(), theirs.gradient.dataSync(), 1e-3);
      });
  });
});

test('the preset of written losses holds the examples', async () => {
  const texts = (await preset('written-losses')).nodes.flatMap(({ params }) => params.formula ?? []);
  expect(texts.sort()).toEqual(['gram', 'sliced-wasserstein', 'spectrum'].map((name) => EXAMPLES[name].text).sort());
});

test('only a formula that draws reads the step, and it says that it is random', () => {
  const lossAt = (formula, step, onStepRead) =>
    call('formula', { x: randomPicture(3, 3) }, { formula }, { step, onStepRead });
  const read = vi.fn();
  expect(lossAt('unused = directions(x, 2)\nmean(x)', 1, read).random).toBeUndefined();
  expect(read).not.toHaveBeenCalled();
  const [first, again, next] = [1, 1, 2].map((step) => lossAt('mean(x @ directions(x, 2))', step, read));
  expect([first.random, valueOf(first) === valueOf(again), valueOf(first) === valueOf(next)]).toEqual([
    true,
    true,
    false,
  ]);
});

test.each([
  ['d = std(x, positions) - std(y, positions)\nmean(d^2)', 0],
  ['r = 1 + 1\nmean(gram(x, shift(blur(x, r), -4, 1)))', 10],
  ['mean(max(x, channels)) + max(gram(x)) + sum(sort(sum(gram(x), width))) / count(x, channels)', 0],
  ['unused = sort(x)\nmean(x @ gram(y))', 0],
  ...[
    'max(x)',
    'sum(sum(x, height)^2)',
    'count(x)',
    'sum(median(x))',
    'sum(abs(fft(x)))',
    'sum(shift(x, n, 0))',
    'sum(x @ directions(x, 2))',
  ].map((text) => [text, undefined]),
])('in blocks, %j has the margin %s', (formula, margin) =>
  expect(registry.get('formula').locality({ formula })?.margin).toBe(margin),
);

test("in a solver the exemplar's side is worked out once", async () => {
  const spy = vi.spyOn(FUNCTIONS.gram, 'apply');
  const document = withFormula('sum((gram(d) - gram(b))^2)');
  document.nodes.push(
    ...graph({
      x: ['candidate'],
      solver: ['optimizer', { steps: 5, method: 'adam' }, { start: 'wide', loss: 'formula.loss' }],
    }).nodes,
  );
  document.nodes[3].inputs.d = { node: 'x', port: 'image' };
  expect((await run(document)).statuses.get('solver').report.evaluations).toBe(5);
  // The candidate is wide and the exemplar tall. A replayed step calls nothing.
  expect(spy.mock.calls.filter(([{ maps }]) => maps[0].shape.height > maps[0].shape.width)).toHaveLength(1);
  spy.mockRestore();
});

test.each([
  ['mean(grm(a))', 'grm(a)', 'column 6: There is no function "grm". Did you mean "gram"?'],
  ['mean(a) +\n mean(x)', 'x', 'Connect the input "x".'],
  ['mean(d)', 'd', 'Connect the input "d"'],
  ['1 + mean(a - b)', 'a - b', 'One side is 6×4×3 and the other 4×6×3'],
  ['mean(a) + abs(a)', 'abs(a)', 'a loss is one number'],
  ['mean(blur(a))', 'blur(a)', 'Write it as blur(x, radius)'],
  ['mean(blur(a, 1e9))', 'blur(a, 1e9)', 'radius must be from 0 to 64'],
  ['mean(a ^ a)', 'a ^ a', 'exponent must be a plain number'],
  ['mean(channel(a, 4))', 'channel(a, 4)', 'from 1 to 3'],
  ['mean(a) % 2', '%', 'no operator "%"'],
  ['2 mean(a)', 'mean', 'An operator is missing'],
  ['mean(a', '(', 'never closed'],
  ['mean(a) $ b', '$', 'Unexpected "$"'],
  ['c + a.constructor("return 1")()', '.', 'A function goes before its operand'],
  ['m = mean(a)\nm + mean(grm(a))', 'grm(a)', 'line 2, column 10: There is no function "grm"'],
  ['target = gram(b)\nsum(gram(a) - traget)', 'traget', 'Connect the input "traget". Did you mean "target"?'],
  ['sum(mean(a, position))', 'position', 'Did you mean "positions"?'],
  ['mean(variance(a))', 'variance(a)', 'Did you mean "var"?'],
  ['mean(a, 2)', '2', 'not an axis. There are: positions, height, width, channels.'],
  ['mean(a, axis=1)', '=', 'Operands have no names'],
  ['mean(a) / width', 'width', 'is an axis'],
  ['width = 2\nc', 'width', 'Choose another name'],
  ['d = a -\ne = 2', '-', 'A value is missing after this'],
  ['t: c\nt: c', 't', 'Two terms are called "t"'],
  ['t: c\n2 * t', 't', 'counts already'],
  ['mean(__proto__)', '__proto__', 'is not defined, and cannot be an input'],
  ['mean(toString)', 'toString', 'Connect the input "toString"'],
  ['mean(layer(a, "level1"))', 'layer(a, "level1")', 'There are: 1 to 1, or "pixels".'],
  ['mean("a")', '"a"', 'Quotes are only for'],
  ['mean(relu(fft(a)))', 'relu(fft(a))', 'these are complex'],
  ['mean(fft(a))', 'mean(fft(a))', 'a loss is real'],
  ['mean(a @ identity(c))', 'a @ identity(c)', 'has 3 channels, but the matrix has 1 rows'],
  ['mean(shift(a, 0.5, 0))', 'shift(a, 0.5, 0)', 'whole number from -4096 to 4096'],
  ['q = quantiles(channel(a, 1), 2^20)\nmean(q * transpose(q))', 'q * transpose(q)', 'GB of memory'],
  ['m = transpose(directions(c, 4096))\nn = m * transpose(m)\nmean(n @ n @ n)', 'n @ n @ n', 'billion operations'],
  ['# only words', '# only words', 'is empty'],
  ['constructor(a)', 'constructor(a)', 'no function "constructor"'],
  [' ', ' ', 'is empty'],
])('the error in %j points at %j', async (formula, marked, cause) => {
  const { message, spot } = (await run(withFormula(formula))).statuses.get('formula').failure;
  expect(message).toContain(cause);
  expect(formula.slice(spot.start, spot.end)).toBe(marked);
});

test('any text gives a value or an error that points into it', async () => {
  const pieces = fc.constantFrom(
    ...'abc()(),+-*/^ .[]"?:!2=\n#@;',
    'fft(',
    ', width',
    'mean(',
    'gram(',
    'blur(',
    'min(',
    '0.5',
    'this',
    'true',
  );
  const texts = fc.sample(fc.array(pieces, { maxLength: 9 }), { seed: 1, numRuns: 300 }).map((parts) => parts.join(''));
  for (const formula of [
    ...texts,
    `${'('.repeat(499)}c${')'.repeat(499)}`,
    `${'-'.repeat(999)}c`,
    ...['(', '-', 'c^', 'c+', 'abs(', 'c=c*c;'].map((piece) => `${piece.repeat(1300)}c`),
  ]) {
    const { state, failure } = (await run(withFormula(formula), { targets: ['formula'] })).statuses.get('formula');
    if (state === 'computed' || failure.message.includes('not a finite number')) continue;
    expect(failure.spot?.end, `${formula}: ${failure.message}`).toBeLessThanOrEqual(formula.length);
  }
});
