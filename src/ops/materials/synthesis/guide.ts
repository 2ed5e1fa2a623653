// The searches and cuts compare three channels. A set's guide is a linear mix of all its maps into three, so that two
// places are alike in it when they are alike in colour and in relief.
import type { Bitmap } from '../../image/bitmap.ts';
import { mapName } from '../../image/channels.ts';
import { meanOf, varianceOf } from '../../image/plane.ts';
import { kernels, split } from '../../kernels/pool.ts';
import type { Channel } from '../../values.ts';
import { type Interleaved, samplePixels, samplesAt } from './interleaved.ts';

const SAMPLES = 2048;
/** Of each channel of the guide. It is a usual photo's, which the seam costs are made for. */
const DEVIATION = 0.11;

/** Orthonormal. Colours vary mostly along the first, which leaves the others to the normals. */
const GREY = [1, 1, 1].map((value) => value / Math.sqrt(3));
const RED_BLUE = [1, 0, -1].map((value) => value / Math.sqrt(2));
const GREEN_MAGENTA = [-1, 2, -1].map((value) => value / Math.sqrt(6));

interface Term {
  direction: number[];
  /** The variance that it gets, against the colour's. */
  share: number;
  /** A channel that varies less is mostly noise, and counts less in proportion. */
  leastDeviation: number;
}

function termOf(channel: Channel, index: number, channels: readonly Channel[]): Term {
  const name = mapName(channel);
  const axis = index - channels.findIndex((other) => mapName(other) === name);
  const count = channels.filter((other) => mapName(other) === name).length;
  if (name === 'colour')
    return { direction: count === 1 ? GREY : [0, 0, 0].with(axis, 1), share: 1 / count, leastDeviation: 0.03 };
  if (name === 'height') return { direction: GREY, share: 0.7, leastDeviation: 0.01 };
  if (name === 'normal' && axis < 2)
    return { direction: [RED_BLUE, GREEN_MAGENTA][axis], share: 0.4, leastDeviation: 0.02 };
  // Steepness marks the joints where there is no height to do so.
  if (name === 'normal')
    return { direction: GREY, share: channels.some(({ role }) => role === 'height') ? 0 : 0.2, leastDeviation: 0.02 };
  // A cut through the outline of a metal or of a hole cannot be blended away.
  if (name === 'alpha' || name === 'metalness')
    return { direction: name === 'alpha' ? GREY : RED_BLUE, share: 0.7, leastDeviation: 0.2 };
  return { direction: GREY, share: 0.15 / count, leastDeviation: 0.06 };
}

/** As `mixMaps` takes them: four floats for each channel, and then the bias. */
export function guideWeights(maps: Interleaved): Float32Array {
  const { channels } = maps;
  const pixels = samplePixels(maps, SAMPLES);
  const samples = channels.map((_, channel) => samplesAt(maps, channel, pixels));
  const variances = samples.map((data) => varianceOf({ data }));
  const colourVariance = meanOf({ data: Float32Array.from(variances.filter((_, c) => channels[c].role === 'colour')) });
  const weights = new Float32Array(4 * (channels.length + 1));
  const mixed = [0, 1, 2].map(() => new Float32Array(SAMPLES));
  const bias = [0, 0, 0];
  channels.forEach((channel, c) => {
    const { direction, share, leastDeviation } = termOf(channel, c, channels);
    const isColour = channel.role === 'colour';
    const mean = meanOf({ data: samples[c] });
    // With the sign at which it adds to what is there, so that dark peaks do not cancel out.
    let covariance = 0;
    for (let k = 0; k < 3; k++)
      for (let i = 0; i < SAMPLES; i++) covariance += direction[k] * mixed[k][i] * (samples[c][i] - mean);
    const size = Math.sqrt(share / Math.max(isColour ? colourVariance : variances[c], leastDeviation ** 2));
    for (let k = 0; k < 3; k++) {
      const weight = (weights[4 * c + k] = (covariance < 0 && !isColour ? -size : size) * direction[k]);
      bias[k] -= weight * mean;
      for (let i = 0; i < SAMPLES; i++) mixed[k][i] += weight * (samples[c][i] - mean);
    }
  });
  weights.set(bias, 4 * channels.length);
  const total = mixed.reduce((sum, data) => sum + varianceOf({ data }), 0);
  const scale = DEVIATION * Math.sqrt(3 / Math.max(total, 0.25));
  return weights.map((weight, at) => scale * weight + (at < 4 * channels.length ? 0 : 0.5));
}

/** The target is in kernel memory. */
export function mixInto(target: Bitmap, { width, height, data, channels }: Interleaved, weights: Float32Array): void {
  const pool = kernels();
  const pixels = width * height;
  const { tasks, size } = split(pixels, 16384);
  pool.heap.withBlocks((_, store) =>
    pool.run(
      'mixMaps',
      { tasks },
      data.byteOffset,
      target.data.byteOffset,
      store(weights),
      channels.length,
      pixels,
      size,
    ),
  );
}
