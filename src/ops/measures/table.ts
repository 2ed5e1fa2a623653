// Measures on a wire: features with a layer for each measure, and in it a row for each picture.
import * as tf from '@tensorflow/tfjs-core';
import type { Features } from '../values.ts';

export type Measures = Record<string, number>;

export function tableOf(rows: { label: string; measures: Measures }[]): Features {
  const layers = Object.keys(rows[0].measures).map((name) => ({
    name,
    map: tf.tensor4d(
      rows.map(({ measures }) => measures[name]),
      [1, rows.length, 1, 1],
    ),
  }));
  return { source: 'Measures', kind: 'measures', rows: rows.map(({ label }) => label), layers, tiles: false };
}

/** Whether the features are still a table of measures: other nodes may have changed their shape. */
export function holdsMeasures({ kind, rows, layers }: Features): boolean {
  return kind === 'measures' && layers.every(({ map }) => map.size === rows?.length);
}

export async function readMeasures({
  layers,
  rows = [],
}: Features): Promise<{ names: string[]; rows: { label: string; values: number[] }[] }> {
  const columns = await Promise.all(layers.map(({ map }) => map.data()));
  return {
    names: layers.map(({ name }) => name),
    rows: rows.map((label, row) => ({ label, values: columns.map((column) => Number(column[row].toPrecision(5))) })),
  };
}
