import type { Raster } from '../image/bitmap.ts';
import { decodeBmp } from './bmp.ts';
import { identify, type Identity, undecodable } from './identify.ts';
import { decodePnm } from './pnm.ts';

/** Decodes BMP and PNM here, and other formats with the platform's `decode`. */
export async function decodeWith(bytes: Uint8Array, decode: (identity: Identity) => Promise<Raster>): Promise<Raster> {
  const identity = identify(bytes);
  if (identity.format === 'BMP') return decodeBmp(bytes);
  if (identity.format === 'PNM') return decodePnm(bytes);
  return decode(identity).catch((cause: unknown) => Promise.reject(undecodable(identity, cause)));
}
