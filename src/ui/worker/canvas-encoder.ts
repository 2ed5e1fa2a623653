import { PICTURE_FORMATS, type PictureEncoder } from '../../nodes/wire-types/image/formats.ts';
import { encodePng } from './encode-png.ts';

export const canvasEncoder: PictureEncoder = async (levels, { format, quality }) => {
  if (format === 'png') return encodePng(levels);
  const { width, height, channels, data } = levels;
  const image = new ImageData(width, height);
  const rgba = new Uint32Array(image.data.buffer);
  if (channels === 4) image.data.set(data);
  else
    for (let i = 0; i < rgba.length; i++)
      rgba[i] = data[3 * i] | (data[3 * i + 1] << 8) | (data[3 * i + 2] << 16) | (255 << 24);
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  const blob = await canvas.convertToBlob({ type: `image/${format}`, quality: quality / 100 });
  if (blob.type !== `image/${format}`) throw new Error(`this browser cannot write ${PICTURE_FORMATS[format]}.`);
  return new Uint8Array(await blob.arrayBuffer());
};
