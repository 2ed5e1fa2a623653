import { encode } from 'fast-png';
import type { PictureEncoder } from '../../nodes/export-file.ts';
import { PICTURE_FORMATS } from '../../nodes/picture-formats.ts';

export const canvasEncoder: PictureEncoder = async ({ width, height, data }, { format, quality }) => {
  if (format === 'png') return encode({ width, height, data, channels: 3 });
  const image = new ImageData(width, height);
  for (let i = 0; i < image.data.length; i++) image.data[i] = i % 4 === 3 ? 255 : data[i - (i >> 2)];
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  const blob = await canvas.convertToBlob({ type: `image/${format}`, quality: quality / 100 });
  if (blob.type !== `image/${format}`) throw new Error(`this browser cannot write ${PICTURE_FORMATS[format]}.`);
  return new Uint8Array(await blob.arrayBuffer());
};
