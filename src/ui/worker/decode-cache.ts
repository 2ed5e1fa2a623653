import type { DecodedImage } from '../../graph-runtime/node-api/host.ts';

/** A photo is checked, shown and read by its node within this time, or else decoded again. */
const KEPT_MS = 30_000;
/** The latest photo is kept whatever its size. */
const KEPT_BYTES = 200e6;

/** Decodes a file by its hash, and keeps the pixels for a short while. Callers must not change them. */
export function decodedPhotos(
  decode: (hash: string) => Promise<DecodedImage>,
): (hash: string) => Promise<DecodedImage> {
  const kept = new Map<string, DecodedImage>();
  let timer: ReturnType<typeof setTimeout> | undefined;
  return async (hash) => {
    const photo = kept.get(hash) ?? (await decode(hash));
    kept.delete(hash);
    let bytes = [photo, ...kept.values()].reduce((sum, { rgba }) => sum + rgba.byteLength, 0);
    for (const [oldest, { rgba }] of kept) {
      if (bytes <= KEPT_BYTES) break;
      kept.delete(oldest);
      bytes -= rgba.byteLength;
    }
    kept.set(hash, photo);
    clearTimeout(timer);
    timer = setTimeout(() => kept.clear(), KEPT_MS);
    return photo;
  };
}
