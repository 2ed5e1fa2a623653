import { bigEndian, concat, concatOrSame, latin1, textAt, viewOf } from '../bytes.ts';
import { cutOff, damaged } from '../refusals.ts';
import { exifOrientation, type Stripped, validOrientation } from './orientation-tag.ts';

const START_OF_SCAN = 0xda;
const END_OF_IMAGE = 0xd9;
const APP0 = 0xe0;
const APP1 = 0xe1;
const APP2 = 0xe2;
const APP9 = 0xe9;
const APP14 = 0xee;
const ORIENTATION_NAME = 'Orientation\0';

function segment(marker: number, ...content: Uint8Array[]): Uint8Array {
  const body = concat(content);
  return concat([Uint8Array.of(0xff, marker), bigEndian(body.length + 2, 2), body]);
}

function isRestart(marker: number): boolean {
  return marker >= 0xd0 && marker <= 0xd7;
}

/** Where the next marker starts, past any coded data, restart markers and padding. */
function nextMarker(bytes: Uint8Array, from: number): number {
  for (let at = bytes.indexOf(0xff, from); at >= 0 && at + 1 < bytes.length; at = bytes.indexOf(0xff, at + 1)) {
    const marker = bytes[at + 1];
    if (marker > 1 && marker !== 0xff && !isRestart(marker)) return at;
  }
  throw cutOff('JPEG');
}

export function stripJpeg(bytes: Uint8Array): Stripped {
  const view = viewOf(bytes);
  const parts = [bytes.subarray(0, 2)];
  let orientation: number | undefined;
  let sawExif = false;
  let firstScan: number | undefined;
  let at = nextMarker(bytes, 2);
  while (bytes[at + 1] !== END_OF_IMAGE) {
    const marker = bytes[at + 1];
    const end = at + 2 + view.getUint16(at + 2);
    if (end < at + 4 || marker < 0xc0 || marker === 0xd8) throw damaged('JPEG', `byte ${at} starts no segment`);
    const body = bytes.subarray(at + 4, end);
    const named = (name: string): boolean => textAt(body, 0, name.length) === name;
    const next = nextMarker(bytes, end);
    if (marker === START_OF_SCAN) {
      firstScan ??= parts.length;
      parts.push(bytes.subarray(at, next));
    } else if (marker < APP0 || (marker === APP2 && named('ICC_PROFILE\0'))) parts.push(bytes.subarray(at, end));
    // The JFIF and Adobe segments tell a decoder the colour model. The first may end in a thumbnail.
    else if (marker === APP0 && named('JFIF\0') && body.length >= 14)
      parts.push(segment(marker, body.subarray(0, 12), new Uint8Array(2)));
    else if (marker === APP14 && named('Adobe')) parts.push(segment(marker, body.subarray(0, 12)));
    else if (marker === APP9 && named(ORIENTATION_NAME) && !sawExif)
      orientation = validOrientation(body[ORIENTATION_NAME.length]);
    else if (marker === APP1 && named('Exif\0') && !sawExif && firstScan === undefined) {
      sawExif = true;
      orientation = exifOrientation(body);
    }
    at = next;
  }
  if (firstScan === undefined) throw damaged('JPEG', 'it holds no picture');
  if (orientation) parts.splice(firstScan, 0, segment(APP9, latin1(ORIENTATION_NAME), Uint8Array.of(orientation)));
  parts.push(bytes.subarray(at, at + 2));
  return { bytes: concatOrSame(parts, bytes), orientation };
}
