// An image's maps as the textures of a physically based material.
import type { Picture, Size } from '../../image/bitmap.ts';
import { mapNames } from '../../image/channels.ts';
import type { Image } from '../../values.ts';
import { MATERIAL_MAPS, type MaterialMapName } from '../maps.ts';
import { copyChannels, reducedSize, rgbChannels, stripsOf, whitePicture } from './read-maps.ts';
import { depthForSlope, depthFromNormals, type Heights, normalsFromHeights } from './relief.ts';

/** All have the size of the whole. */
export interface MaterialTextures extends Size {
  /** The image's maps that are shown, by their names in a material. */
  maps: MaterialMapName[];
  /** sRGB, with the opacity as alpha. Without a colour map it is white. */
  colour?: Picture;
  normal?: Picture;
  /** Occlusion, roughness and metalness, as in glTF. One that is absent is white. */
  orm?: Picture;
  emission?: Picture;
  /** `depth` is the distance from black to white, as a share of the width. */
  relief?: Heights & { depth: number };
  /** What the normals were derived from, if the image has none. */
  normalsFrom?: 'height' | 'brightness';
}

/** The root mean square slope of a relief that no normal map describes. */
const DEFAULT_SLOPE = { height: 0.3, brightness: 0.15 };
/** As shares of the width: the greatest depth of such a relief, and of any. */
const MAX_DEFAULT_DEPTH = 0.04;
const MAX_DEPTH = 0.25;

/** Each map is reduced to a longer side of at most `side`. A picture without other maps gets its brightness as bumps. */
export async function materialTextures(image: Image, side: number): Promise<MaterialTextures> {
  const size = reducedSize(image, side);
  const names = mapNames(image);
  const known = names.filter((name): name is MaterialMapName => Object.hasOwn(MATERIAL_MAPS, name));
  // An image of other data only is shown as the flat view shows it.
  const maps: MaterialMapName[] = known.length > 0 ? known : ['colour'];
  const rgb = (name: MaterialMapName): number[] =>
    rgbChannels(image, known.length === 0 && name === 'colour' ? names[0] : name);
  const first = (name: MaterialMapName): number | undefined => rgb(name).at(0);
  const [red, green, blue] = rgb('colour');
  const layouts = {
    colour: [red, green, blue, first('alpha')],
    normal: rgb('normal'),
    orm: [first('occlusion'), first('roughness'), first('metalness')],
    emission: rgb('emission'),
  };
  const packed = Object.entries<(number | undefined)[]>(layouts)
    .filter(([, sources]) => sources.some((source) => source !== undefined))
    .map(([name, sources]) => ({ name, sources, picture: whitePicture(size) }));
  const isPlain = maps.includes('colour') && maps.every((name) => name === 'colour' || name === 'alpha');
  const heightChannel = isPlain ? green : first('height');
  const heights = { ...size, data: new Float32Array(heightChannel === undefined ? 0 : size.width * size.height) };
  for await (const strip of stripsOf(image, size)) {
    for (const { sources, picture } of packed) copyChannels(strip, sources, picture);
    if (heightChannel === undefined) continue;
    for (let i = 0; i < strip.pixels; i++)
      heights.data[strip.start + i] = strip.data[i * strip.channels + heightChannel];
  }
  const textures: MaterialTextures = {
    ...size,
    maps,
    ...Object.fromEntries(packed.map(({ name, picture }) => [name, picture])),
  };
  if (heightChannel === undefined) return textures;

  const source = isPlain ? 'brightness' : 'height';
  const depth =
    (textures.normal && depthFromNormals(heights, textures.normal)) ??
    Math.min(MAX_DEFAULT_DEPTH * size.width, depthForSlope(heights, DEFAULT_SLOPE[source]));
  if (!isPlain) textures.relief = { ...heights, depth: Math.min(MAX_DEPTH, depth / size.width) };
  if (textures.normal) return textures;
  return { ...textures, normal: normalsFromHeights(heights, depth, image.tiles), normalsFrom: source };
}
