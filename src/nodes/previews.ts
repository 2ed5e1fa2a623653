import type { View } from '../graph-runtime/protocol.ts';
import { toRaster } from '../ops/image/bitmap.ts';
import { featureSheet, featureThumbnail } from '../ops/image/feature-sheet.ts';
import { toBitmap } from '../ops/image/tensors.ts';
import { layerNames, modelTitle, standardLayers } from '../ops/networks/layers.ts';
import type { Features, Image, Loss, Network } from '../ops/values.ts';
import type { Preview } from './preview-types.ts';

const THUMBNAIL = 256;

async function imagePreview(image: Image, { large }: View): Promise<Preview> {
  const [, height, width] = image.pixels.shape;
  return {
    type: 'image',
    picture: toRaster(await toBitmap(image, large ? Infinity : THUMBNAIL)),
    width,
    height,
    tiles: image.tiles,
  };
}

async function featuresPreview({ source, layers }: Features, { large, part }: View): Promise<Preview> {
  const chosen = layers.find(({ name }) => name === part) ?? layers[0];
  return {
    type: 'features',
    picture: toRaster(large ? await featureSheet(chosen.map) : await featureThumbnail(layers.map(({ map }) => map))),
    part: large ? chosen.name : undefined,
    source,
    layers: layers.map(({ name, map: { shape } }) => ({ name, height: shape[1], width: shape[2], channels: shape[3] })),
  };
}

export async function renderPreview(type: string, value: unknown, view: View): Promise<Preview> {
  switch (type) {
    case 'image':
      return imagePreview(value as Image, view);
    case 'features':
      return featuresPreview(value as Features, view);
    case 'network': {
      const { model } = value as Network;
      return { type, title: modelTitle(model), names: layerNames(model), standard: standardLayers(model) };
    }
    case 'loss': {
      const terms = (value as Loss).terms.map(async (term) => ({
        name: term.name,
        value: (await term.value.data())[0],
      }));
      return { type, terms: await Promise.all(terms) };
    }
    default:
      throw new Error(`Values of type "${type}" have no preview.`);
  }
}
