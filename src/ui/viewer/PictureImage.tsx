import { type ReactNode, useLayoutEffect, useRef } from 'react';
import type { Picture } from '../../ops/image/bitmap.ts';

const HEADER_BYTES = 70;

/** An uncompressed BMP file: a header with RGB bit masks, then the RGBA bytes. */
function bitmapFile({ width, height, rgba }: Picture): Blob {
  const size = HEADER_BYTES + rgba.length;
  const planesAndBits = 1 | (32 << 16);
  const bitFields = 3;
  const fields = [size, 0, HEADER_BYTES, 56, width, -height, planesAndBits, bitFields, rgba.length, 0, 0, 0, 0];
  return new Blob(['BM', Int32Array.of(...fields, 0xff, 0xff00, 0xff0000, 0), rgba], { type: 'image/bmp' });
}

/** Uses an `img`, because each canvas gets its own compositor layer and hundreds of those slow dragging. */
export function PictureImage({ picture, label = '' }: { picture: Picture; label?: string }): ReactNode {
  const image = useRef<HTMLImageElement>(null);
  useLayoutEffect(() => {
    const element = image.current;
    const url = URL.createObjectURL(bitmapFile(picture));
    if (element) element.src = url;
    // The URL is revoked late, because it may still be loading when the next picture arrives.
    return (): void => void setTimeout(() => URL.revokeObjectURL(url), 5000);
  }, [picture]);
  return <img ref={image} alt={label} draggable={false} />;
}

/** The thumbnail of any preview that has a picture. */
export function PictureThumbnail({ preview }: { preview: { picture: Picture } }): ReactNode {
  return <PictureImage picture={preview.picture} />;
}
