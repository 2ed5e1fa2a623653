import * as tf from '@tensorflow/tfjs-core';
import { type Port, portOf } from '../../../graph-runtime/node-api/define.ts';
import { plainStorage, THUMBNAIL_SIDE, type View, type WireType } from '../../../graph-runtime/values/wire-type.ts';
import type { Picture } from '../../../ops/image/bitmap.ts';
import { mainMap, mapNames } from '../../../ops/image/channels.ts';
import { toPicture } from '../../../ops/image/tensors.ts';
import { mapPictures } from '../../../ops/materials/view/read-maps.ts';
import { type ColourSpace, type Image, isImage, type SheetCell, type Tiling } from '../../../ops/values.ts';
import { imageFile, type ImageFileOptions } from './files.ts';
import { exportOptionsOf } from './formats.ts';

export interface ImagePreview {
  type: 'image';
  picture: Picture;
  /** Of the image itself; the picture may be smaller. */
  width: number;
  height: number;
  tiles: Tiling;
  /** The picture shows the first, unless `part` names one that was asked for. */
  maps: string[];
  part?: string;
  encoding?: ColourSpace;
  /** Of a sweep's sheet. */
  cells?: SheetCell[];
}

/** Of a larger image the viewer asks for the region that it shows. */
const LARGE = 2048;

async function imagePreview(image: Image, { large, side = LARGE, part }: View): Promise<ImagePreview> {
  const [, height, width] = image.pixels.shape;
  const maps = mapNames(image);
  const map = maps.find((name) => name === part);
  const limit = large ? side : THUMBNAIL_SIDE;
  return {
    type: 'image',
    picture: map ? (await mapPictures(image, [map], limit))[0] : await toPicture(image, limit),
    width,
    height,
    tiles: image.tiles,
    maps,
    part: map,
    encoding: image.encoding,
    cells: image.sheet?.cells,
  };
}

type StoredImage = Image | (Omit<Image, 'pixels'> & { shape: tf.Tensor4D['shape']; bits: Uint8Array });

/** A mask of only zeros and ones is stored as bytes. */
async function pack(image: Image): Promise<StoredImage> {
  const { pixels, ...rest } = image;
  const values = pixels.shape[3] === 1 ? await pixels.data<'float32'>() : undefined;
  for (let i = 0; values && i < values.length; i++) if (values[i] !== 1 && !Object.is(values[i], 0)) return image;
  return values ? { ...rest, shape: pixels.shape, bits: new Uint8Array(values) } : image;
}

function unpack(stored: unknown): Image {
  if (isImage(stored)) return stored;
  const { shape, bits, ...rest } = stored as Exclude<StoredImage, Image>;
  return { ...rest, pixels: tf.keep(tf.tensor4d(new Float32Array(bits), shape)) };
}

export const imageType: WireType<Image, ImagePreview, ImageFileOptions> = {
  id: 'image',
  colour: { light: '#c98a00', dark: '#e5b040' },
  shape: 'circle(46%)',
  storage: { ...plainStorage(), pack, unpack },
  preview: imagePreview,
  file: imageFile,
  // A format's id is its ending, perhaps followed by a variant such as the bit depth.
  ending: (params) =>
    exportOptionsOf(params)
      .format.replace(/[^a-z].*/, '')
      .replace('jpeg', 'jpg'),
};

/** An input for a node that handles every channel. */
export function multichannel(label = 'Image'): Port<Image> {
  return portOf(imageType, label);
}

/** The colour of an image for the input `label`, with a note if that leaves maps out. */
export function colourFor(label: string, value: Image, note: (text: string) => void): Image {
  const colour = mainMap(value);
  if (colour.pixels !== value.pixels) note(`Of "${label}", only the ${mapNames(value)[0]} is used.`);
  return colour;
}

/** As an input it gives the node a plain grey or RGB image: the colour of what is wired. */
export function image(label = 'Image'): Port<Image> {
  return { ...multichannel(label), adapt: (value, note) => colourFor(label, value as Image, note) };
}
