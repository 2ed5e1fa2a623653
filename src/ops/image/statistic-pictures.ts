// Pictures of statistics and pyramids.
import * as tf from '@tensorflow/tfjs-core';
import { asRgb } from '../tensor/basics.ts';
import type { Features, Statistic } from '../values.ts';
import type { Bitmap } from './bitmap.ts';
import { featureSheet, sheetLayout } from './feature-sheet.ts';
import type { SheetLayout } from './sheet-layout.ts';
import { readOnce, toBitmap } from './tensors.ts';

const BACKGROUND = 0.12;
const CHART = { width: 384, height: 288 };
const GOLD = [0.9, 0.69, 0.25];

/** Bars from zero. With three `series` they are red, green and blue, and their light adds up. */
function barChart(values: Float32Array, series: number): Bitmap {
  const { width, height } = CHART;
  const bars = values.length / series;
  const low = values.reduce((a, b) => Math.min(a, b), 0);
  const high = values.reduce((a, b) => Math.max(a, b), 1e-20);
  const rowOf = (value: number): number => Math.round((height - 1) * (1 - (0.95 * (value - low)) / (high - low)));
  const data = new Float32Array(width * height * 3).fill(BACKGROUND);
  for (let x = 0; x < width; x++) {
    const bar = Math.floor((x * bars) / width);
    if (width / bars >= 4 && Math.floor(((x + 1) * bars) / width) > bar) continue;
    for (let c = 0; c < 3; c++) {
      const ends = [rowOf(0), rowOf(values[bar * series + (c % series)])];
      for (let y = Math.min(...ends); y <= Math.max(...ends); y++)
        data[(y * width + x) * 3 + c] = series === 1 ? GOLD[c] : 0.85;
    }
  }
  return { width, height, data };
}

function signedRoot(x: tf.Tensor4D): tf.Tensor4D {
  return tf.mul(tf.sign(x), tf.sqrt(tf.abs(x)));
}

/** What to show of a statistic as a sheet of maps. Roots and logarithms bring out the faint entries. */
const SHEETS: Record<Exclude<Statistic, 'mean'>, (map: tf.Tensor4D) => tf.Tensor4D> = {
  gram: signedRoot,
  covariance: signedRoot,
  model: signedRoot,
  autocorrelation: (map) => map,
  spectrum: (map) => tf.log1p(tf.div<tf.Tensor4D>(map, tf.add(tf.mul(tf.mean(map), 0.1), 1e-20))),
  // A row for each channel.
  histogram: (map) => signedRoot(tf.transpose(map, [0, 3, 2, 1])),
};

/** Where `statisticPicture` shows each value of a layer. A histogram's picture has no such layout. */
export function statisticLayout(kind: Statistic, { shape }: tf.Tensor4D): SheetLayout | undefined {
  if (kind === 'histogram') return undefined;
  const isChart = kind === 'mean' || (kind === 'model' && shape[1] * shape[2] === 1);
  return isChart
    ? { columns: shape[3], cell: { ...CHART, width: CHART.width / shape[3] }, gap: 0 }
    : sheetLayout(shape);
}

/** A picture of one layer, with at most `channels` of its maps. */
export async function statisticPicture(kind: Statistic, map: tf.Tensor4D, channels: number): Promise<Bitmap> {
  if (
    kind === 'mean' ||
    (kind === 'model' && map.shape[1] * map.shape[2] === 1) ||
    (kind === 'histogram' && map.shape[3] <= 3)
  ) {
    const { data } = await readOnce(() => tf.slice(map, 0, [1, -1, -1, -1]));
    return barChart(data, kind === 'histogram' && map.shape[3] === 3 ? 3 : 1);
  }
  const shown = tf.tidy(() => {
    const all = SHEETS[kind](map);
    return tf.keep(all.shape[3] > channels ? tf.split<tf.Tensor4D>(all, [channels, -1], 3)[0] : tf.clone(all));
  });
  return featureSheet(shown).finally(() => shown.dispose());
}

/**
 * The finest level, and beside it the others from top to bottom. Bands are shown about mid-grey at twice their
 * contrast.
 */
export async function pyramidPicture({ layers, kind }: Features, limit: number): Promise<Bitmap> {
  const pixels = tf.tidy(() => {
    const [finest, ...rest] = layers.map(({ map }, i) =>
      asRgb(kind === 'laplacian' && i + 1 < layers.length ? tf.add(tf.mul(map, 2), 0.5) : map),
    );
    if (rest.length === 0) return tf.keep(tf.clone(finest));
    const padded = (x: tf.Tensor4D, height: number, width: number): tf.Tensor4D =>
      tf.pad(
        x,
        [
          [0, 0],
          [0, height - x.shape[1]],
          [0, width - x.shape[2]],
          [0, 0],
        ],
        BACKGROUND,
      );
    const column = tf.concat(
      rest.map((map) => padded(map, map.shape[1], rest[0].shape[2])),
      1,
    );
    const height = Math.max(finest.shape[1], column.shape[1]);
    return tf.keep(
      tf.concat(
        [finest, column].map((part) => padded(part, height, part.shape[2])),
        2,
      ),
    );
  });
  return toBitmap({ pixels, tiles: false }, limit).finally(() => pixels.dispose());
}
