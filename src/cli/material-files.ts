// The files of a Material output on the command line.
import { pipeline } from 'node:stream/promises';
import { constants, createDeflate } from 'node:zlib';
import type { GraphDocument } from '../graph-runtime/document/schema.ts';
import { materialOptionsOf } from '../nodes/output/resolve-material-options.ts';
import { type Deflater, encodePngWith } from '../ops/formats/png/encode.ts';
import { mapNames } from '../ops/image/channels.ts';
import { withMaterialEncoder } from '../ops/materials/export/encode-material.ts';
import { isEngine } from '../ops/materials/export/engines.ts';
import { fileTypeOf, type MaterialPart, savedMaps } from '../ops/materials/export/parts.ts';
import type { PngEncoder } from '../ops/materials/export/textures.ts';
import type { Image } from '../ops/values.ts';
import type { MapRecord } from './earlier-maps.ts';
import { materialNames, type OutputFile } from './output-names.ts';

const CHUNK_BYTES = 2 ** 20;

/**
 * Filtered maps are noise around zero, in which a search for matches finds little. Run lengths and Huffman codes alone
 * take as long as sharp's quickest level, and the files are 40% smaller. zlib works on other threads.
 */
const deflate: Deflater = async (strips, write) => {
  const stream = createDeflate({ strategy: constants.Z_RLE, chunkSize: CHUNK_BYTES });
  await pipeline(strips, stream, async (compressed: AsyncIterable<Uint8Array>) => {
    for await (const piece of compressed) write(piece);
  });
};

export const nativePngEncoder: PngEncoder = (picture) => encodePngWith(deflate, picture);

/** The maps, the .glb and any zip, in that order. `finishColour` changes only the colour's own file. */
export function materialFiles(
  image: Image,
  document: GraphDocument,
  id: string,
  finishColour?: (png: Uint8Array) => Promise<Uint8Array>,
): Promise<OutputFile[]> {
  const names = materialNames(document, id);
  const named = (part: MaterialPart, pieces: Uint8Array[]): OutputFile => ({
    ...fileTypeOf(part),
    name: names.get(part) as string,
    pieces,
  });
  const options = { ...materialOptionsOf(document, id), encode: nativePngEncoder };
  return withMaterialEncoder(image, options, async ({ file, zip, glb }) => {
    const make = async (part: MaterialPart): Promise<OutputFile> =>
      named(part, [await (part === 'colour' ? file(part).then(finishColour) : file(part))]);
    const maps = Promise.all(savedMaps(mapNames(image)).map(make));
    const record = maps.then((files): MapRecord => ({
      maps: Object.fromEntries(files.map(({ name, pieces: [png] }) => [name, png.length])),
    }));
    const [pngs, scene, zips] = await Promise.all([
      maps,
      glb(record),
      Promise.all([...names.keys()].filter(isEngine).map(async (engine) => named(engine, await zip(engine)))),
    ]);
    return [...pngs, named('glb', scene), ...zips];
  });
}
