import { bigEndian, concat, concatOrSame, latin1, textAt, viewOf } from '../bytes.ts';
import { cutOff, damaged, unsupported } from '../refusals.ts';
import { exifOrientation, ORIENTATION_CHUNK, type Stripped, validOrientation } from './orientation-tag.ts';

/** The chunks that describe pixels, colour and animation. */
const KEPT = new Set('IHDR PLTE IDAT tRNS iCCP sRGB gAMA cHRM cICP sBIT pHYs acTL fcTL fdAT'.split(' '));

function chunk(type: string, content: Uint8Array): Uint8Array {
  const body = concat([latin1(type), content]);
  let crc = -1;
  for (const byte of body) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return concat([bigEndian(content.length, 4), body, bigEndian(~crc >>> 0, 4)]);
}

export function stripPng(bytes: Uint8Array): Stripped {
  const view = viewOf(bytes);
  const parts = [bytes.subarray(0, 8)];
  let orientation: number | undefined;
  for (let at = 8, end; textAt(bytes, at + 4, 4) !== 'IEND'; at = end) {
    end = at + 12 + view.getUint32(at);
    if (end > bytes.length) throw cutOff('PNG');
    const type = textAt(bytes, at + 4, 4);
    if (KEPT.has(type)) parts.push(bytes.subarray(at, end));
    else if (type === 'eXIf') orientation = exifOrientation(bytes.subarray(at + 8, end - 4));
    else if (type === ORIENTATION_CHUNK) orientation ??= validOrientation(bytes[at + 8]);
    else if (/^[A-Z][A-Za-z]{3}$/.test(type)) throw unsupported('PNG', `a critical chunk "${type}"`);
  }
  if (parts.length < 3 || textAt(parts[1], 4, 4) !== 'IHDR') throw damaged('PNG', 'its header or pixels are missing');
  if (orientation) parts.splice(2, 0, chunk(ORIENTATION_CHUNK, Uint8Array.of(orientation)));
  parts.push(chunk('IEND', new Uint8Array()));
  return { bytes: concatOrSame(parts, bytes), orientation };
}
