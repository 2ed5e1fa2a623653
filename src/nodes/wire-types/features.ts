import type { Tensor4D } from '@tensorflow/tfjs-core';
import { type Port, portOf } from '../../graph-runtime/node-api/define.ts';
import {
  plainStorage,
  SHEET_SIDE,
  textFile,
  THUMBNAIL_SIDE,
  type View,
  type WireType,
} from '../../graph-runtime/values/wire-type.ts';
import { csvLine } from '../../ops/csv.ts';
import { InputError } from '../../ops/errors.ts';
import { asFeatures, isPicture } from '../../ops/features/layers.ts';
import { isPyramid, isSteerable } from '../../ops/features/pyramid.ts';
import { type Bitmap, type Picture, toRaster } from '../../ops/image/bitmap.ts';
import { featureSheet, featureThumbnail, sheetLayout } from '../../ops/image/feature-sheet.ts';
import type { SheetLayout } from '../../ops/image/sheet-layout.ts';
import { pyramidPicture, statisticLayout, statisticPicture } from '../../ops/image/statistic-pictures.ts';
import { STEERABLE_VIEWS, steerablePicture } from '../../ops/image/steerable-picture.ts';
import { holdsMeasures, readMeasures } from '../../ops/measures/table.ts';
import { type Features, isImage, type Statistic } from '../../ops/values.ts';
import { colourFor } from './image/index.ts';

export interface MeasuresPreview {
  type: 'measures';
  names: string[];
  rows: { label: string; values: number[] }[];
}

export interface FeaturesPreview {
  type: 'features';
  /** A sheet of maps: some of each layer, or all of the layer `part`. */
  picture: Picture;
  part?: string;
  /** What else the viewer can ask for. */
  parts: string[];
  /** It has few enough numbers to offer as a table. */
  statistic: boolean;
  source: string;
  kind?: Features['kind'];
  model?: Features['model'];
  /** Where `picture` has each value of `part`, if it shows them one by one. */
  sheet?: SheetLayout;
  layers: { name: string; width: number; height: number; channels: number }[];
}

function featuresPicture(features: Features, map: Tensor4D, { large, part = '' }: View): Promise<Bitmap> {
  const { kind, layers } = features;
  if (kind === 'gaussian' || kind === 'laplacian' || isPicture(features))
    return pyramidPicture(features, large ? Infinity : THUMBNAIL_SIDE);
  if (kind === 'steerable' || kind === 'complex-steerable')
    return steerablePicture(features, part, large ? SHEET_SIDE : THUMBNAIL_SIDE);
  if (kind && kind !== 'measures') return statisticPicture(kind, map, large || kind === 'model' ? Infinity : 1);
  return large ? featureSheet(map) : featureThumbnail(layers.map((layer) => layer.map));
}

function layoutOf(features: Features, map: Tensor4D): SheetLayout | undefined {
  const { kind } = features;
  if (!kind) return isPicture(features) ? undefined : sheetLayout(map.shape);
  return isPyramid(features) || isSteerable(features) ? undefined : statisticLayout(kind as Statistic, map);
}

async function featuresPreview(features: Features, view: View): Promise<FeaturesPreview | MeasuresPreview> {
  const { source, layers } = features;
  if (holdsMeasures(features)) return { type: 'measures', ...(await readMeasures(features)) };
  const chosen = layers.find(({ name }) => name === view.part) ?? layers[0];
  const whole = isPyramid(features) || isSteerable(features);
  const parts = features.kind === 'complex-steerable' ? STEERABLE_VIEWS : whole ? [] : layers.map(({ name }) => name);
  return {
    type: 'features',
    picture: toRaster(await featuresPicture(features, chosen.map, view)),
    part: view.large ? (parts.find((part) => part === view.part) ?? parts.at(0)) : undefined,
    parts,
    statistic: features.kind !== undefined && !whole,
    source,
    kind: features.kind,
    model: features.model,
    sheet: view.large ? layoutOf(features, chosen.map) : undefined,
    layers: layers.map(({ name, map: { shape } }) => ({ name, height: shape[1], width: shape[2], channels: shape[3] })),
  };
}

/** The most values that a spreadsheet can hold. */
const MAX_ROWS = 1e6;

async function toCsv(features: Features): Promise<string> {
  if (holdsMeasures(features)) {
    const { names, rows } = await readMeasures(features);
    return [['name', ...names], ...rows.map(({ label, values }) => [label, ...values])].map(csvLine).join('');
  }
  const { layers } = features;
  const count = layers.reduce((sum, { map, entries }) => sum + (entries?.length ?? map.size), 0);
  if (count > MAX_ROWS)
    throw new InputError(`That is ${count} numbers, and a table holds ${MAX_ROWS}. Choose fewer layers.`);
  const lines = ['layer,row,column,channel,value\r\n'];
  for (const { name, map, entries } of layers) {
    const values = await map.data();
    const [, , width, channels] = map.shape;
    for (const at of entries ?? values.keys()) {
      const place = Math.floor(at / channels);
      lines.push(
        csvLine([
          name,
          Math.floor(place / width) + 1,
          (place % width) + 1,
          (at % channels) + 1,
          Number(values[at].toPrecision(7)),
        ]),
      );
    }
  }
  return lines.join('');
}

export const featuresType: WireType<Features, FeaturesPreview | MeasuresPreview> = {
  id: 'features',
  colour: { light: '#0f9488', dark: '#3cc5b6' },
  shape: 'inset(4% round 2px)',
  storage: plainStorage(),
  preview: featuresPreview,
  ending: () => 'csv',
  file: async (value) => textFile('csv', 'text/csv', await toCsv(value)),
};

/** As an input it also takes a picture, whose colour is one layer. */
export function features(label = 'Features'): Port<Features> {
  return {
    ...portOf(featuresType, label),
    also: ['image'],
    derived: true,
    adapt: (value, note) => asFeatures(isImage(value) ? colourFor(label, value, note) : (value as Features)),
  };
}

/** The same, for an input that is mostly given a picture. */
export function imageOrFeatures(): Port<Features> {
  return { ...features('Image'), type: 'image', also: ['features'] };
}
