import { LRUCache } from 'lru-cache';
import type { DecodedClip, DecodedImage } from '../../graph-runtime/node-api/host.ts';

const MAX_BYTES = 200e6;

/**
 * Decoded files by a key that holds their hash, so that a change of a node's parameters does not decode its file again. The latest file is
 * kept whatever its size. Callers must not modify the pixels.
 */
export function decodeCache<T extends DecodedImage | DecodedClip>(
  decode: (key: string) => Promise<T>,
): LRUCache<string, T> {
  const bytesOf = (file: DecodedImage | DecodedClip): number =>
    ('frames' in file ? file.frames : [file]).reduce((sum, { rgba }) => sum + rgba.byteLength, 0);
  return new LRUCache<string, T>({
    maxSize: MAX_BYTES,
    sizeCalculation: (file) => Math.min(MAX_BYTES, bytesOf(file)),
    fetchMethod: decode,
    // A caller still gets its pixels if the entry is evicted during decoding.
    ignoreFetchAbort: true,
  });
}
