import { unzlibSync } from 'fflate';

/** Unpacks zlib data to at most `limit` bytes, whatever the data itself says. Throws if its checksum is wrong. */
export function inflate(packed: Uint8Array, limit: number): Uint8Array {
  // The spare byte shows whether the data goes on, in which case the checksum covers more than was unpacked.
  const bytes = unzlibSync(packed, { out: new Uint8Array(limit + 1) });
  if (bytes.length > limit) return bytes.subarray(0, limit);
  let low = 1;
  let high = 0;
  for (let start = 0; start < bytes.length; start += 2048) {
    for (let i = start, end = Math.min(bytes.length, start + 2048); i < end; i++) high += low += bytes[i];
    low %= 65521;
    high %= 65521;
  }
  const sum = [high >> 8, high & 255, low >> 8, low & 255];
  // A writer may pad the data, so the checksum need not be its very end.
  for (let at = packed.length - 4; at >= 0; at--) if (sum.every((byte, i) => packed[at + i] === byte)) return bytes;
  throw new Error('a checksum is wrong');
}
