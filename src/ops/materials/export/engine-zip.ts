import { strToU8 } from 'fflate';
import { storedZip } from '../../formats/stored-zip.ts';
import { CONVENTIONS } from './conventions.ts';
import type { ZipKind } from './engines.ts';
import { encodeGltf, GLTF_TEXTURES } from './gltf.ts';
import { godotMaterial } from './godot.ts';
import type { TextureName } from './packing.ts';
import type { MaterialPlanes } from './planes.ts';
import type { Textures } from './textures.ts';

/** The files that tie the textures together. */
function sceneFiles(
  engine: ZipKind,
  name: string,
  material: MaterialPlanes,
  files: Map<TextureName, string>,
): Record<string, Uint8Array> {
  if (engine === 'godot') return { [`${name}.tres`]: strToU8(godotMaterial(name, material, files)) };
  if (engine !== 'gltf') return {};
  const images = new Map([...files].filter(([texture]) => GLTF_TEXTURES.some((used) => used === texture)));
  const { text, buffer } = encodeGltf({ name, material, images }, `${name}.bin`);
  return { [`${name}.gltf`]: strToU8(text), [`${name}.bin`]: buffer };
}

/** The zip in pieces. `name` must be safe in a file name. The PNGs are stored, since they are compressed already. */
export async function engineZip(textures: Textures, engine: ZipKind, name: string): Promise<Uint8Array[]> {
  const { stem, steps, textures: all } = CONVENTIONS[engine];
  const { material } = textures;
  const entries = all
    .filter(([texture]) => textures.has(texture))
    .map(([texture, suffix, use]) => ({ texture, file: `${stem?.(name) ?? name}_${suffix}.png`, use }));
  const pngs = await Promise.all(entries.map(({ texture }) => textures.png(texture)));
  const readme = [
    `${name}, ${material.width} x ${material.height} px, from Texloom`,
    steps(name),
    ...entries.map(({ file, use }) => `${file}\n  ${use}`),
  ];
  return storedZip({
    ...Object.fromEntries(entries.map(({ file }, i) => [file, pngs[i]])),
    ...sceneFiles(engine, name, material, new Map(entries.map(({ texture, file }) => [texture, file]))),
    'README.txt': strToU8(`${readme.join('\n\n')}\n`),
  });
}
