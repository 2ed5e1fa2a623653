import { concatOrSame, latin1 } from '../bytes.ts';
import { readHdrHeader, walkRows } from '../hdr/header.ts';

export function stripHdr(bytes: Uint8Array): Uint8Array {
  const header = readHdrHeader(bytes);
  const text = ['#?RADIANCE', ...header.variables, '', header.sizeLine, ''].join('\n');
  return concatOrSame([latin1(text), header.data.subarray(0, walkRows(header))], bytes);
}
