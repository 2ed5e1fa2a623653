import { readBmpHeader, unpackRuns } from '../bmp/header.ts';
import { concat, concatOrSame, latin1, textAt, totalLength, viewOf } from '../bytes.ts';

const VERSION_5 = 124;
const COLOUR_SPACE_AT = 70;
const PROFILE_AT = 126;

export function stripBmp(bytes: Uint8Array): Uint8Array {
  const header = readBmpHeader(bytes);
  const pixels = header.data.subarray(0, header.runs ? unpackRuns(header) : header.rowBytes * header.height);
  const head = concat([bytes.subarray(0, header.end)]);
  const view = viewOf(head);
  const parts = [head, pixels];
  if (header.infoBytes === VERSION_5) {
    // The names are stored backwards. A linked profile is a path on the author's computer.
    const space = textAt(head, COLOUR_SPACE_AT, 4);
    const start = 14 + view.getUint32(PROFILE_AT, true);
    const profile = bytes.subarray(start, space === 'DEBM' ? start + view.getUint32(PROFILE_AT + 4, true) : start);
    if (space === 'KNIL') head.set(latin1('BGRs'), COLOUR_SPACE_AT);
    view.setUint32(PROFILE_AT, profile.length > 0 ? totalLength(parts) - 14 : 0, true);
    view.setUint32(PROFILE_AT + 4, profile.length, true);
    parts.push(profile);
  }
  view.setUint32(2, totalLength(parts), true);
  view.setUint32(6, 0, true);
  view.setUint32(10, head.length, true);
  return concatOrSame(parts, bytes);
}
