import { concat } from '../../formats/bytes.ts';
import { Arena } from '../../kernels/arena.ts';
import type { Image } from '../../values.ts';
import { engineZip } from './engine-zip.ts';
import { isZip, type ZipKind } from './engines.ts';
import { encodeGlb, GLTF_TEXTURES } from './gltf.ts';
import type { TextureName } from './packing.ts';
import type { MaterialPart } from './parts.ts';
import { planesOf } from './planes.ts';
import { type TextureOptions, Textures } from './textures.ts';

export interface MaterialEncoder {
  /** Calls that overlap are encoded side by side, and share their PNGs. */
  file: (part: MaterialPart) => Promise<Uint8Array>;
  /** The pieces of a zip, which share the PNGs' memory. */
  zip: (kind: ZipKind) => Promise<Uint8Array[]>;
  /** The pieces of the .glb, with `extras` in its asset record. They may wait for other files. */
  glb: (extras?: Promise<object>) => Promise<Uint8Array[]>;
}

/** Lends `use` an encoder for the image. `name` names the material inside the files, and must be a `safeStem`. */
export async function withMaterialEncoder<T>(
  image: Image,
  { name, ...options }: TextureOptions & { name: string },
  use: (encoder: MaterialEncoder) => Promise<T>,
): Promise<T> {
  const arena = new Arena();
  const material = await planesOf(image, arena);
  const textures = new Textures(material, options, arena);
  const glb: MaterialEncoder['glb'] = async (pendingExtras) => {
    const used = GLTF_TEXTURES.filter((texture) => textures.has(texture));
    const [extras, pngs] = await Promise.all([pendingExtras, Promise.all(used.map((one) => textures.png(one)))]);
    const images = new Map<TextureName, Uint8Array>(used.map((texture, i) => [texture, pngs[i]]));
    return encodeGlb({ name, material, images, extras });
  };
  const zip: MaterialEncoder['zip'] = (kind) => engineZip(textures, kind, name);
  const file: MaterialEncoder['file'] = async (part) => {
    if (part === 'glb') return concat(await glb());
    if (isZip(part)) return concat(await zip(part));
    if (!material.maps.has(part)) throw new Error(`The material has no ${part} map.`);
    return textures.png(part === 'colour' ? 'colourAlpha' : part);
  };
  return use({ file, zip, glb }).finally(() => textures.settled().then(() => arena.dispose()));
}
