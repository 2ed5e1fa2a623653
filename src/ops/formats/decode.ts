// Reads an image file in the same way on every platform.
import type { Raster } from '../image/bitmap.ts';
import { decodeBmp } from './bmp/decode.ts';
import { identify, type Identity } from './identify.ts';
import { strip } from './metadata.ts';
import { orient } from './orient.ts';
import { decodePnm } from './pnm/decode.ts';
import { CONVERTED_NOTE, type Reading, withNote } from './reading.ts';
import { undecodable } from './refusals.ts';
import { decodeTga } from './tga/decode.ts';

/** Decodes PNG, JPEG, WebP, AVIF, GIF and plain TIFF. Of these, only an AVIF or a TIFF may still need turning upright. */
export type PlatformDecoder = (bytes: Uint8Array, identity: Identity, reading: Reading) => Promise<Raster>;

async function decodeAs(
  identity: Identity,
  bytes: Uint8Array,
  reading: Reading,
  decode: PlatformDecoder,
): Promise<Raster> {
  switch (identity.format) {
    case 'BMP':
      return decodeBmp(bytes, reading);
    case 'PNM':
      return decodePnm(bytes);
    case 'TGA':
      return decodeTga(bytes, reading);
    case 'HDR':
      return (await import('./hdr/decode.ts')).decodeHdr(bytes, reading);
    case 'EXR':
      return (await import('./exr/decode.ts')).decodeExr(bytes, reading);
    case 'TIFF':
      return (await import('./tiff/decode.ts')).decodeTiff(bytes, reading, (tiff, how) => decode(tiff, identity, how));
    default: {
      // The platform never sees metadata, so removing it cannot change a picture, and all platforms turn it alike.
      const bare = strip(bytes, identity.format);
      const raster = orient(await decode(bare.bytes, identity, identity.cmyk ? 'colour' : reading), bare.orientation);
      return identity.cmyk && reading === 'data' ? withNote(raster, CONVERTED_NOTE) : raster;
    }
  }
}

export async function decodeWith(
  bytes: Uint8Array,
  decode: PlatformDecoder,
  reading: Reading = 'colour',
): Promise<Raster> {
  const identity = identify(bytes);
  return decodeAs(identity, bytes, reading, decode).catch((cause: unknown) =>
    Promise.reject(undecodable(identity.format, cause)),
  );
}
