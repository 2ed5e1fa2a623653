// An entry on disk: a 16-character checksum, the header's length, the header (JSON), then each leaf's bytes.
import * as tf from '@tensorflow/tfjs-core';
import { xxhash3 } from 'hash-wasm';
import { leavesOf, mapLeaves } from './tensor-tree.ts';

const CHECKSUM_BYTES = 16;
const HEADER_AT = CHECKSUM_BYTES + 4;

interface Placeholder {
  $leaf: 'tensor' | 'floats' | 'integers' | 'bytes';
  bytes: number;
  shape?: number[];
}

export async function encode(value: unknown): Promise<Uint8Array> {
  const arrays = await Promise.all(
    leavesOf(value).map(async (leaf) => (leaf instanceof tf.Tensor ? leaf.data() : leaf)),
  );
  const tree = mapLeaves(value, (leaf): Placeholder => {
    if (leaf instanceof tf.Tensor) return { $leaf: 'tensor', bytes: leaf.size * 4, shape: leaf.shape };
    const $leaf = leaf instanceof Float32Array ? 'floats' : leaf instanceof Int32Array ? 'integers' : 'bytes';
    return { $leaf, bytes: leaf.byteLength };
  });
  const header = new TextEncoder().encode(JSON.stringify(tree));
  let at = HEADER_AT + header.length;
  const bytes = new Uint8Array(arrays.reduce((sum, array) => sum + array.byteLength, at));
  new DataView(bytes.buffer).setUint32(CHECKSUM_BYTES, header.length, true);
  bytes.set(header, HEADER_AT);
  for (const array of arrays) {
    bytes.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), at);
    at += array.byteLength;
  }
  new TextEncoder().encodeInto(await xxhash3(bytes.subarray(CHECKSUM_BYTES)), bytes);
  return bytes;
}

function isPlaceholder(value: unknown): value is Placeholder {
  return typeof value === 'object' && value !== null && '$leaf' in value;
}

/** The value, retained; or undefined if the bytes are damaged. */
export async function decode(bytes: unknown): Promise<unknown> {
  if (!(bytes instanceof Uint8Array) || bytes.length < HEADER_AT) return undefined;
  const text = (start: number, end: number): string => new TextDecoder().decode(bytes.subarray(start, end));
  if (text(0, CHECKSUM_BYTES) !== (await xxhash3(bytes.subarray(CHECKSUM_BYTES)))) return undefined;
  let at = HEADER_AT + new DataView(bytes.buffer, bytes.byteOffset).getUint32(CHECKSUM_BYTES, true);
  return JSON.parse(text(HEADER_AT, at), (_, value: unknown) => {
    if (!isPlaceholder(value)) return value;
    const { buffer } = new Uint8Array(bytes.subarray(at, (at += value.bytes)));
    if (value.$leaf === 'bytes') return new Uint8ClampedArray(buffer);
    if (value.$leaf === 'integers') return new Int32Array(buffer);
    return value.$leaf === 'floats'
      ? new Float32Array(buffer)
      : tf.keep(tf.tensor(new Float32Array(buffer), value.shape));
  });
}
