// Small tools for reading and building binary files.

export function textAt(bytes: Uint8Array, start: number, length: number): string {
  return String.fromCharCode(...bytes.subarray(start, start + length));
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** One byte for each character. */
export function latin1(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

export function littleEndian(value: number, length: number): Uint8Array {
  return Uint8Array.from({ length }, (_, i) => Math.floor(value / 256 ** i) & 255);
}

export function bigEndian(value: number, length: number): Uint8Array {
  return littleEndian(value, length).reverse();
}

export function totalLength(parts: readonly Uint8Array[]): number {
  return parts.reduce((sum, { length }) => sum + length, 0);
}

export function concat(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(totalLength(parts));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** The parts joined; or `original` itself, if they spell it. */
export function concatOrSame(parts: readonly Uint8Array[], original: Uint8Array): Uint8Array {
  if (totalLength(parts) !== original.length) return concat(parts);
  let at = 0;
  for (const part of parts) {
    const inPlace = part.buffer === original.buffer && part.byteOffset === original.byteOffset + at;
    if (!inPlace) for (let i = 0; i < part.length; i++) if (part[i] !== original[at + i]) return concat(parts);
    at += part.length;
  }
  return original;
}
