import { type Port, portOf } from '../../../graph-runtime/node-api/define.ts';
import { plainStorage, THUMBNAIL_SIDE, type View, type WireType } from '../../../graph-runtime/values/wire-type.ts';
import { type Picture, toRaster } from '../../../ops/image/bitmap.ts';
import { toBitmap } from '../../../ops/image/tensors.ts';
import type { Image, SheetCell, Tiling } from '../../../ops/values.ts';
import { imageFile, type ImageFileOptions } from './files.ts';

export interface ImagePreview {
  type: 'image';
  picture: Picture;
  /** Of the image itself; the picture may be smaller. */
  width: number;
  height: number;
  tiles: Tiling;
  /** Of a sweep's sheet. */
  cells?: SheetCell[];
}

/** Of a larger image the viewer asks for the region that it shows. */
const LARGE = 2048;

async function imagePreview(image: Image, { large, side = LARGE }: View): Promise<ImagePreview> {
  const [, height, width] = image.pixels.shape;
  return {
    type: 'image',
    picture: toRaster(await toBitmap(image, large ? side : THUMBNAIL_SIDE)),
    width,
    height,
    tiles: image.tiles,
    cells: image.sheet?.cells,
  };
}

export const imageType: WireType<Image, ImagePreview, ImageFileOptions> = {
  id: 'image',
  colour: { light: '#c98a00', dark: '#e5b040' },
  shape: 'circle(46%)',
  storage: plainStorage(),
  preview: imagePreview,
  file: imageFile,
};

export function image(label = 'Image'): Port<Image> {
  return portOf(imageType, label);
}
