import { concat, concatOrSame, latin1, littleEndian, textAt, totalLength, viewOf } from '../bytes.ts';
import { cutOff, damaged } from '../refusals.ts';
import { exifOrientation, ORIENTATION_CHUNK, type Stripped, validOrientation } from './orientation-tag.ts';

const PIXEL_CHUNKS = ['ALPH', 'VP8 ', 'VP8L'];
const FRAME_HEADER_BYTES = 16;
/** In the first byte of the VP8X chunk. */
const EXIF_AND_XMP_FLAGS = 0x0c;

function* chunksOf(bytes: Uint8Array): Generator<[type: string, content: Uint8Array]> {
  const view = viewOf(bytes);
  for (let at = 0; at + 8 <= bytes.length;) {
    const length = view.getUint32(at + 4, true);
    if (at + 8 + length > bytes.length) throw cutOff('WebP');
    yield [textAt(bytes, at, 4), bytes.subarray(at + 8, at + 8 + length)];
    at += 8 + length + (length % 2);
  }
}

function chunk(type: string, content: Uint8Array[]): Uint8Array[] {
  const length = totalLength(content);
  return [latin1(type), littleEndian(length, 4), ...content, new Uint8Array(length % 2)];
}

function frame(content: Uint8Array): Uint8Array[] {
  const pixels = [...chunksOf(content.subarray(FRAME_HEADER_BYTES))].filter(([type]) => PIXEL_CHUNKS.includes(type));
  return [content.subarray(0, FRAME_HEADER_BYTES), ...pixels.flatMap(([type, data]) => chunk(type, [data]))];
}

export function stripWebp(bytes: Uint8Array): Stripped {
  const chunks: Uint8Array[][] = [];
  let orientation: number | undefined;
  for (const [type, content] of chunksOf(bytes.subarray(12, 8 + viewOf(bytes).getUint32(4, true)))) {
    if (type === 'VP8X')
      chunks.push(chunk(type, [concat([Uint8Array.of(content[0] & ~EXIF_AND_XMP_FLAGS), content.subarray(1, 10)])]));
    else if (type === 'ANMF') chunks.push(chunk(type, frame(content)));
    else if ([...PIXEL_CHUNKS, 'ICCP', 'ANIM'].includes(type)) chunks.push(chunk(type, [content]));
    else if (type === 'EXIF') orientation = exifOrientation(content);
    else if (type === ORIENTATION_CHUNK) orientation ??= validOrientation(content[0]);
  }
  if (chunks.length === 0) throw damaged('WebP', 'it holds no picture');
  if (orientation) chunks.push(chunk(ORIENTATION_CHUNK, [Uint8Array.of(orientation)]));
  return { bytes: concatOrSame(chunk('RIFF', [latin1('WEBP'), ...chunks.flat()]), bytes), orientation };
}
