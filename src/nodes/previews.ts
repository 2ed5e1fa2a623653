import type { Tensor4D } from '@tensorflow/tfjs-core';
import type { View } from '../graph-runtime/protocol.ts';
import { isPicture } from '../ops/features/layers.ts';
import { isPyramid, isSteerable } from '../ops/features/pyramid.ts';
import { type Field, PATCH_WORDS } from '../ops/fields/field.ts';
import { fieldPicture } from '../ops/fields/field-picture.ts';
import { type Bitmap, toRaster } from '../ops/image/bitmap.ts';
import { featureSheet, featureThumbnail } from '../ops/image/feature-sheet.ts';
import { pyramidPicture, statisticPicture } from '../ops/image/statistic-pictures.ts';
import { STEERABLE_VIEWS, steerablePicture } from '../ops/image/steerable-picture.ts';
import { readOnce, toBitmap } from '../ops/image/tensors.ts';
import { holdsMeasures, readMeasures } from '../ops/measures/table.ts';
import { layerNames, modelTitle, standardLayers } from '../ops/networks/layers.ts';
import type { Pattern } from '../ops/photo/pattern.ts';
import { describePattern, patternPicture } from '../ops/photo/pattern-picture.ts';
import { crop } from '../ops/tensor/resample.ts';
import { type Features, type Frames, type Image, isImage, type Loss, type Model, type Network } from '../ops/values.ts';
import { modelPreview } from './model-previews.ts';
import type { Preview } from './preview-types.ts';

const THUMBNAIL = 256;
const SHEET = 1300;
/** Of a larger image the viewer asks for the region that it shows. */
const LARGE = 2048;

async function imagePreview(image: Image, { large, side = LARGE }: View): Promise<Preview> {
  const [, height, width] = image.pixels.shape;
  return {
    type: 'image',
    picture: toRaster(await toBitmap(image, large ? side : THUMBNAIL)),
    width,
    height,
    tiles: image.tiles,
    cells: image.sheet?.cells,
  };
}

function featuresPicture(features: Features, map: Tensor4D, { large, part = '' }: View): Promise<Bitmap> {
  const { kind, layers } = features;
  if (kind === 'gaussian' || kind === 'laplacian' || isPicture(features))
    return pyramidPicture(features, large ? Infinity : THUMBNAIL);
  if (kind === 'steerable' || kind === 'complex-steerable')
    return steerablePicture(features, part, large ? SHEET : THUMBNAIL);
  if (kind && kind !== 'measures') return statisticPicture(kind, map, large || kind === 'model' ? Infinity : 1);
  return large ? featureSheet(map) : featureThumbnail(layers.map((layer) => layer.map));
}

async function featuresPreview(features: Features, view: View): Promise<Preview> {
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
    layers: layers.map(({ name, map: { shape } }) => ({ name, height: shape[1], width: shape[2], channels: shape[3] })),
  };
}

export async function pixelAt(value: unknown, x: number, y: number): Promise<number[] | undefined> {
  if (!isImage(value) || y >= value.pixels.shape[1] || x >= value.pixels.shape[2]) return undefined;
  return [...(await readOnce(() => crop(value.pixels, { top: y, left: x, height: 1, width: 1 }, 'zero'))).data];
}

export async function renderPreview(type: string, value: unknown, view: View): Promise<Preview> {
  switch (type) {
    case 'image':
      return imagePreview(value as Image, view);
    case 'features':
      return featuresPreview(value as Features, view);
    case 'field': {
      const field = value as Field;
      const picture = toRaster(fieldPicture(field, view.large ? SHEET : THUMBNAIL));
      const caption = `${field.width}×${field.height}, ${field.patches.length / PATCH_WORDS} patches`;
      return { type, picture, width: field.width, height: field.height, caption };
    }
    case 'pattern': {
      const pattern = value as Pattern;
      const picture = patternPicture(pattern, view.large ? SHEET : THUMBNAIL);
      return { type, picture, width: pattern.width, height: pattern.height, caption: describePattern(pattern) };
    }
    case 'network': {
      const { model } = value as Network;
      return { type, title: modelTitle(model), names: layerNames(model), standard: standardLayers(model) };
    }
    case 'loss': {
      const terms = (value as Loss).terms.map(async (term) => ({ ...term, value: (await term.value.data())[0] }));
      return { type, terms: await Promise.all(terms) };
    }
    case 'model':
      return modelPreview(value as Model, view);
    case 'number':
      return { type, value: value as number };
    case 'frames': {
      const { width, height, frames, rate } = value as Frames;
      const { rgba, step } = frames.findLast((frame) => frame.step <= Number(view.part ?? Infinity)) ?? frames[0];
      const clip =
        view.large && view.part === undefined ? { frames: frames.map((frame) => frame.rgba), rate } : undefined;
      return { type, picture: { width, height, rgba }, step, clip };
    }
    default:
      throw new Error(`Values of type "${type}" have no preview.`);
  }
}
