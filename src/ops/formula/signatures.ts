// What is known of each function without tensors. The editor loads this; functions.ts computes them.
import { InputError } from '../errors.ts';
import {
  assertMatrix,
  assertSamePositions,
  AXES,
  type Axis,
  broadcast,
  matrix,
  ONE,
  POSITIONS,
  reduced,
  type Shape,
  shapeText,
  sizeOf,
} from './shapes.ts';

/** A call on one layer: its maps and its plain numbers, each in order, and its axes. */
export interface Arguments<Operand> {
  maps: Operand[];
  numbers: number[];
  axes: readonly Axis[];
}

export interface Parameter {
  name: string;
  /** A `like` is a map of which only the shape counts. A `layer` is a number or a name in quotes. */
  kind: 'map' | 'like' | 'number' | 'layer';
  optional?: boolean;
  range?: readonly [low: number, high: number];
  integer?: boolean;
}

export interface Signature {
  takes: Parameter[];
  /** It also takes axes, and these are the default. */
  axes?: readonly Axis[];
  help: string;
  /** A call on the inputs x and y. */
  example: string;
  /** Throws an InputError if the operands do not suit it. By default the shape is the first operand's. */
  shape?(call: Arguments<Shape>): Shape;
  /** The same on plain numbers, so that their result is a plain number too. */
  fold?(...values: number[]): number;
  /** How its result tiles. By default it does so along the axes that all operands do. */
  tiles?: 'never' | 'always' | 'first' | 'reduced';
  /** Its result has none of the picture's positions. */
  statistic?: boolean;
  /** How many positions away it reads, given its plain numbers; NaN is one not known. Infinity if it needs the whole map. */
  reach?(numbers: number[], axes: readonly Axis[]): number;
  /** It takes complex values, and gives a complex or a real one. One that `keeps` gives what it gets. */
  complex?: 'keeps' | 'gives' | 'ends';
  random?: boolean;
  /** Roughly its arithmetic operations, where that is far more than the size of its result. */
  work?(call: Arguments<Shape>): number;
}

const map = (name: string): Parameter => ({ name, kind: 'map' });
const real = (name: string, range?: Parameter['range']): Parameter => ({ name, kind: 'number', range });
const whole = (name: string, low: number, high: number): Parameter => ({ ...real(name, [low, high]), integer: true });
const optional = (parameter: Parameter): Parameter => ({ ...parameter, optional: true });
const X = map('x');
const Y = map('y');
const LIKE: Parameter = { name: 'like', kind: 'like' };

const wholeMap = (): number => Infinity;
const positionsAmong = (axes: readonly Axis[]): number => POSITIONS.filter((axis) => axes.includes(axis)).length;
/** Blocks can add up a sum over all positions, but not one over rows alone. */
const summable: Signature['reach'] = (_, axes) => (positionsAmong(axes) === 1 ? Infinity : 0);
const channelwise: Signature['reach'] = (_, axes) => (positionsAmong(axes) > 0 ? Infinity : 0);
const sortWork: Signature['work'] = ({ maps }) => maps.reduce((sum, shape) => sum + 100 * sizeOf(shape), 0);
const gramWork: Signature['work'] = ({ maps: [x, y = x] }) => sizeOf(x) * y.channels;

/** A GPU's transform holds a matrix of this side. */
const MAX_FFT_SIDE = 16384;

function transformable({ maps: [x] }: Arguments<Shape>): Shape {
  if (Math.max(x.height, x.width) > MAX_FFT_SIDE)
    throw new InputError(`A map of ${shapeText(x)} is too long for a Fourier transform: ${MAX_FFT_SIDE} is the most.`);
  return x;
}

function each(name: string, help: string, fold?: Signature['fold']): Signature {
  return { takes: [X], help, example: `${name}(x - y)`, fold };
}

function pair(example: string, help: string, fold: Signature['fold']): Signature {
  return { takes: [X, Y], help, example, shape: ({ maps: [x, y] }) => broadcast(x, y), fold };
}

function reduction(example: string, help: string): Signature {
  const shape: Signature['shape'] = ({ maps: [x], axes }) => reduced(x, axes);
  return { takes: [X], axes: AXES, help, example, shape, tiles: 'reduced', reach: summable };
}

function statistic(name: string, help: string, shape: (x: Shape) => Shape): Signature {
  return {
    takes: [X],
    help,
    example: `${name}(x)`,
    shape: ({ maps: [x] }) => shape(x),
    tiles: 'never',
    statistic: true,
  };
}

function normalizing(name: string, help: string, axes: readonly Axis[]): Signature {
  return { takes: [X], axes, help, example: `${name}(x) * y`, reach: summable };
}

function order(example: string, help: string, takes: Parameter[], count: (x: Shape, n: number) => number): Signature {
  const shape: Signature['shape'] = ({ maps: [x], numbers: [n] }) => ({ ...x, height: count(x, n), width: 1 });
  return { takes, help, example, shape, tiles: 'always', statistic: true, reach: wholeMap, work: sortWork };
}

function fourier(example: string, help: string): Signature {
  const work: Signature['work'] = ({ maps: [x] }) => 400 * sizeOf(x);
  return { takes: [X], help, example, shape: transformable, tiles: 'always', reach: wholeMap, work };
}

function difference(name: string, axis: Axis, direction: string): Signature {
  const shape: Signature['shape'] = ({ maps: [x] }) => {
    if (x[axis] < 2) throw new InputError(`A map of ${shapeText(x)} has no neighbours ${direction}.`);
    return x;
  };
  return {
    takes: [X],
    help: `The step to the next position ${direction}.`,
    example: `${name}(x)`,
    shape,
    reach: () => 1,
  };
}

function resized(example: string, help: string): Signature {
  const shape: Signature['shape'] = ({ maps: [x, like] }) => ({ ...like, channels: x.channels });
  return { takes: [X, LIKE], help, example, shape, reach: wholeMap };
}

/** Whether `x @ m` mixes the channels of a map, and is not a product of two matrices. */
export function mixesChannels(x: Shape, m: Shape): boolean {
  return x.channels === m.height;
}

const OPERATORS = {
  '+': { ...pair('x + y', 'Sum.', (x, y) => x + y), complex: 'keeps' },
  '-': { ...pair('x - y', 'Difference.', (x, y) => x - y), complex: 'keeps' },
  '*': { ...pair('x * y', 'Product.', (x, y) => x * y), complex: 'keeps' },
  '/': { ...pair('x / y', 'Quotient.', (x, y) => x / y), complex: 'keeps' },
  '^': { takes: [X, real('exponent')], help: 'Power.', example: 'x^3 + x^1.5 + x^-2', fold: Math.pow },
  '@': {
    takes: [X, map('m')],
    help: 'Matrix product.',
    example: 'x @ (gram(x) @ gram(y))',
    shape({ maps: [x, m] }) {
      assertMatrix(m);
      if (mixesChannels(x, m)) return { ...x, channels: m.width };
      if (x.channels === 1 && x.width === m.height) return matrix(x.height, m.width);
      const side = x.channels === 1 ? `${x.width} columns` : `${x.channels} channels`;
      throw new InputError(`The left side has ${side}, but the matrix has ${m.height} rows.`);
    },
    tiles: 'first',
    work: ({ maps: [x, m] }) => sizeOf(x) * m.width,
  },
  'negative x': { takes: [X], help: 'Negative.', example: '-x', fold: (x) => -x, complex: 'keeps' },
  'min(x, y)': pair('min(x, y)', 'The lesser of the two at each place.', Math.min),
  'max(x, y)': pair('max(x, y)', 'The greater of the two at each place.', Math.max),
} satisfies Record<string, Signature>;

const REDUCTIONS = {
  sum: { ...reduction('sum(x, channels)', 'The sum.'), complex: 'keeps' },
  mean: { ...reduction('mean(x, positions)', 'The mean.'), complex: 'keeps' },
  var: reduction('var(x, positions)', 'The variance, divided by n and not by n − 1.'),
  std: reduction('std(x, positions)', 'The standard deviation, likewise.'),
  norm: reduction('norm(x, channels)', 'The Euclidean length.'),
  min: {
    ...reduction('min(x, positions)', 'The least value. min(x, y) is the lesser of two at each place.'),
    reach: channelwise,
  },
  max: {
    ...reduction('max(x, channels)', 'The greatest value. max(x, y) is the greater of two at each place.'),
    reach: channelwise,
  },
  count: {
    ...reduction('x / count(x, channels)', 'How many values there are, as a plain number.'),
    takes: [{ ...LIKE, name: 'x' }],
    reach: channelwise,
    statistic: true,
  },
} satisfies Record<string, Signature>;

const STATISTICS = {
  gram: {
    ...statistic('gram', 'The mean product of every two channels. With y, of a channel of x and one of y.', (x) => x),
    takes: [X, optional(Y)],
    shape({ maps: [x, y = x] }) {
      assertSamePositions(x, y);
      return matrix(x.channels, y.channels);
    },
    work: gramWork,
  },
  covariance: {
    ...statistic('covariance', 'The covariance of every two channels.', (x) => matrix(x.channels, x.channels)),
    work: gramWork,
  },
  means: statistic('means', "Each channel's mean.", (x) => reduced(x, POSITIONS)),
  variances: statistic('variances', "Each channel's variance.", (x) => reduced(x, POSITIONS)),
  histogram: {
    takes: [X, whole('bins', 2, 256), real('low'), real('high')],
    help: "The share of each channel's values in each bin. low and high are the centres of the outer bins.",
    example: 'histogram(x, 4, 0, 1)',
    shape({ maps: [x], numbers: [bins, low, high] }) {
      if (!(low < high)) throw new InputError(`low must be less than high, and they are ${low} and ${high}.`);
      return { ...x, height: 1, width: bins };
    },
    tiles: 'never',
    statistic: true,
    work: sortWork,
  },
} satisfies Record<string, Signature>;

const ORDER = {
  sort: order('sort(x)', "Each channel's values in rising order, as one column.", [X], (x) => sizeOf(x, POSITIONS)),
  quantile: order(
    'quantile(x, 0.9)',
    'For each channel, the value that the share q of its values lie below.',
    [X, real('q', [0, 1])],
    () => 1,
  ),
  median: order('median(x)', "Each channel's median.", [X], () => 1),
  quantiles: order(
    'quantiles(x, 16)',
    'n evenly spaced quantiles of each channel, which compare maps of different sizes.',
    [X, whole('n', 1, 2 ** 20)],
    (_, n) => n,
  ),
  match: {
    takes: [X, Y],
    help: "x with y's histograms, held constant: each value becomes y's of the same rank.",
    example: 'x - match(x, y)',
    shape({ maps: [x, y] }) {
      if (x.channels !== y.channels)
        throw new InputError(`One side has ${x.channels} channels and the other ${y.channels}.`);
      return x;
    },
    reach: wholeMap,
    work: sortWork,
  },
} satisfies Record<string, Signature>;

const ELEMENTWISE = {
  abs: { ...each('abs', 'The magnitude, also of a complex value.', Math.abs), complex: 'ends' },
  sqrt: { ...each('sqrt', 'The square root.', Math.sqrt), example: 'sqrt(x)' },
  exp: each('exp', 'The exponential.', Math.exp),
  log: { ...each('log', 'The natural logarithm.', Math.log), example: 'log(x)' },
  sin: each('sin', 'The sine.', Math.sin),
  cos: each('cos', 'The cosine of an angle.', Math.cos),
  tanh: each('tanh', 'The hyperbolic tangent.', Math.tanh),
  sigmoid: each('sigmoid', 'The logistic function.', (x) => 1 / (1 + Math.exp(-x))),
  relu: each('relu', 'The positive part.', (x) => Math.max(x, 0)),
  sign: { ...each('sign', '−1, 0 or 1. It has no gradient.', Math.sign), example: 'x * sign(y - 0.5)' },
  clamp: {
    takes: [X, real('low'), real('high')],
    help: 'x, kept from low to high.',
    example: 'clamp(x, 0.3, 0.7)',
    fold: (x, low, high) => Math.min(Math.max(x, low), high),
  },
  stop: { takes: [X], help: 'x, held constant: no gradient passes.', example: 'x * stop(y)', complex: 'keeps' },
} satisfies Record<string, Signature>;

const NORMALIZING = {
  centre: normalizing('centre', 'x less its mean.', POSITIONS),
  standardize: normalizing('standardize', 'x less its mean, over √(variance + 10⁻⁵).', POSITIONS),
  normalize: normalizing('normalize', 'x over its Euclidean length.', ['channels']),
  softmax: { ...normalizing('softmax', 'exp(x) over its sum.', ['channels']), reach: channelwise },
  cosine: {
    ...reduction('cosine(x, y)', 'The cosine similarity.'),
    takes: [X, Y],
    axes: ['channels'],
    shape: ({ maps: [x, y], axes }) => reduced(broadcast(x, y), axes),
  },
} satisfies Record<string, Signature>;

const SPATIAL = {
  shift: {
    takes: [X, whole('right', -4096, 4096), whole('down', -4096, 4096)],
    help: 'x, moved by whole positions.',
    example: 'gram(x, shift(x, 2, -1))',
    reach: (steps) => Math.max(...steps.map(Math.abs)),
  },
  dx: difference('dx', 'width', 'across'),
  dy: difference('dy', 'height', 'down'),
  blur: {
    takes: [X, real('radius', [0, 64])],
    help: 'A Gaussian blur, whose standard deviation is the radius.',
    example: 'blur(x, 2)',
    reach: ([radius]) => Math.ceil(3 * radius),
    work: ({ maps: [x], numbers: [radius] }) => 12 * radius * sizeOf(x),
  },
  pool: {
    takes: [X, whole('size', 1, 64)],
    help: 'The means of squares of that size. What is left over at the borders is dropped.',
    example: 'pool(x, 2)',
    shape({ maps: [x], numbers: [size] }) {
      if (size > Math.min(x.height, x.width))
        throw new InputError(`A map of ${shapeText(x)} holds no square of ${size}.`);
      return { ...x, height: Math.floor(x.height / size), width: Math.floor(x.width / size) };
    },
    reach: wholeMap,
  },
  resize: resized('resize(x, pool(y, 2))', "x at like's width and height, by a linear filter."),
} satisfies Record<string, Signature>;

const FOURIER = {
  fft: {
    ...fourier(
      'abs(fft(x))',
      "Each channel's complex Fourier transform, over √positions. abs(fft(x)) is the magnitude.",
    ),
    complex: 'gives',
  },
  ifft: { ...fourier('ifft(fft(x) * fft(y))', 'The real part of the inverse of fft.'), complex: 'ends' },
  real: { takes: [X], help: 'The real part.', example: 'real(fft(x) / (fft(y) + 9))', complex: 'ends' },
  imag: { takes: [X], help: 'The imaginary part.', example: 'imag(1 - fft(x) * y)', complex: 'ends' },
  conj: { takes: [X], help: 'The complex conjugate.', example: 'imag(fft(x) * conj(fft(y)))', complex: 'keeps' },
  phase: {
    takes: [X],
    help: 'x over its magnitude, and 1 where x is 0.',
    example: 'imag(phase(fft(x) + 1))',
    complex: 'gives',
  },
  spectrum: {
    ...fourier('spectrum(x)', "Each channel's power spectrum without its mean, with frequency 0 in the middle."),
    tiles: 'never',
  },
  autocorrelation: {
    ...fourier('autocorrelation(x)', "Each channel's mean product with its shifted self, with no shift in the middle."),
    shape(call) {
      const x = transformable(call);
      return { ...x, height: x.height | 1, width: x.width | 1 };
    },
    tiles: 'never',
  },
  periodic: {
    ...resized(
      'pool(x, 2) * periodic(y, pool(x, 2))',
      "x less its mean, cropped or faded out to like's size so that it tiles and keeps its spectrum. It is held constant.",
    ),
    shape: (call) => ({ ...call.maps[1], channels: transformable(call).channels }),
    tiles: 'always',
    work: ({ maps: [x] }) => 400 * sizeOf(x),
  },
} satisfies Record<string, Signature>;

const MATRICES = {
  directions: {
    takes: [LIKE, whole('n', 1, 4096)],
    help: "A matrix of n random unit vectors among like's channels, drawn afresh at each step. x @ directions(x, n) projects on them.",
    example: 'x @ directions(x, 4)',
    shape: ({ maps: [like], numbers: [n] }) => matrix(like.channels, n),
    tiles: 'always',
    statistic: true,
    random: true,
    work: ({ maps: [like], numbers: [n] }) => 200 * like.channels * n,
  },
  identity: {
    takes: [LIKE],
    help: "The identity matrix of like's channels.",
    example: 'gram(x) * (1 - identity(x))',
    shape: ({ maps: [like] }) => matrix(like.channels, like.channels),
    tiles: 'always',
    statistic: true,
  },
  transpose: {
    takes: [map('m')],
    help: 'The transpose of a matrix.',
    example: 'transpose(gram(x, y))',
    shape: ({ maps: [m] }) => (assertMatrix(m), matrix(m.width, m.height)),
    tiles: 'never',
    reach: wholeMap,
  },
  diag: {
    takes: [map('m')],
    help: 'The diagonal of a square matrix, as channels. sum(diag(m)) is the trace.',
    example: 'diag(gram(x))',
    shape({ maps: [m] }) {
      assertMatrix(m);
      if (m.height !== m.width)
        throw new InputError(`A matrix of ${m.height} rows and ${m.width} columns has no diagonal.`);
      return { ...ONE, channels: m.width };
    },
    tiles: 'always',
    reach: wholeMap,
  },
} satisfies Record<string, Signature>;

const PICKING = {
  layer: {
    takes: [X, { name: 'n', kind: 'layer' }],
    help: 'Layer n, from 1, or the one with a name in quotes.',
    example: 'layer(x, 1)',
    complex: 'keeps',
  },
  total: {
    takes: [X],
    help: 'The sum over the layers, which must have one shape.',
    example: 'sqrt(total(mean(x^2)))',
    complex: 'keeps',
  },
  channel: {
    takes: [X, real('n'), optional(real('last'))],
    help: 'Channel n, from 1, or the channels from n to last.',
    example: 'channel(x, 2) * channel(x, 2, 3)',
    shape({ maps: [x], numbers }) {
      const wrong = numbers.find((n) => !Number.isInteger(n) || n < 1 || n > x.channels);
      if (wrong !== undefined) throw new InputError(`There is no channel ${wrong}: they go from 1 to ${x.channels}.`);
      const [first, last = first] = numbers;
      if (last < first) throw new InputError(`The last channel, ${last}, comes before the first, ${first}.`);
      return { ...x, channels: last - first + 1 };
    },
    work: ({ maps: [x] }) => sizeOf(x),
  },
  concat: {
    takes: [X, Y],
    help: 'The channels of x, then those of y.',
    example: 'concat(x, y^2)',
    shape: ({ maps: [x, y] }) => (assertSamePositions(x, y), { ...x, channels: x.channels + y.channels }),
  },
} satisfies Record<string, Signature>;

const ALL = {
  ...OPERATORS,
  ...REDUCTIONS,
  ...STATISTICS,
  ...ORDER,
  ...ELEMENTWISE,
  ...NORMALIZING,
  ...SPATIAL,
  ...FOURIER,
  ...MATRICES,
  ...PICKING,
};

export type FunctionName = keyof typeof ALL;

/** The operators' keys are no names, so a formula cannot call them by name. */
export const SIGNATURES: Record<FunctionName, Signature> = ALL;

/** The functions that have a name, under the headings of the manual. */
export const SECTIONS = Object.entries({
  'Over axes': REDUCTIONS,
  Statistics: STATISTICS,
  Order: ORDER,
  'On each value': ELEMENTWISE,
  Normalizing: NORMALIZING,
  Neighbours: SPATIAL,
  Frequencies: FOURIER,
  Matrices: MATRICES,
  'Layers and channels': PICKING,
}).map(([title, functions]) => ({ title, names: Object.keys(functions) as FunctionName[] }));

export const FUNCTION_NAMES = SECTIONS.flatMap(({ names }) => names);

export function isFunction(name: string): name is FunctionName {
  return Object.hasOwn(SIGNATURES, name);
}

/** How a call is written, such as `mean(x[, axes])`. */
export function usageOf(name: FunctionName): string {
  const { takes, axes } = SIGNATURES[name];
  const parameters = takes.map((one, i) => (one.optional ? `[, ${one.name}]` : `${i ? ', ' : ''}${one.name}`));
  return `${name}(${parameters.join('')}${axes ? '[, axes]' : ''})`;
}

/** The help, with the default axes. */
export function helpOf(name: FunctionName): string {
  const { help, axes = AXES } = SIGNATURES[name];
  if (axes.length === AXES.length) return help;
  return `${help} By default over the ${axes.length === 1 ? axes[0] : 'positions'}.`;
}
