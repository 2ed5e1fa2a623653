// What the copying nodes do with a set of maps when `allMaps` is on.
import type { RunContext } from '../../graph-runtime/node-api/define.ts';
import { toggle, type ToggleParam } from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import type { Field } from '../../ops/fields/field.ts';
import type { FieldBlending } from '../../ops/fields/read-field.ts';
import { channelsOf, mapNames, roleOf } from '../../ops/image/channels.ts';
import { newPixels } from '../../ops/image/kernel-bitmaps.ts';
import { Arena } from '../../ops/kernels/arena.ts';
import { guideWeights, mixInto } from '../../ops/materials/synthesis/guide.ts';
import { interleavedOf, newInterleaved } from '../../ops/materials/synthesis/interleaved.ts';
import { type FramedMaps, pixelsInPlace, readMaps } from '../../ops/materials/synthesis/read-maps.ts';
import { rollToSmoothBorders } from '../../ops/materials/synthesis/roll.ts';
import type { Work } from '../../ops/patches/work.ts';
import type { Image } from '../../ops/values.ts';
import { colourFor } from '../wire-types/image/index.ts';

const HELP = {
  measures: 'In a material, height, normals and the other maps count together with the colour.',
  copies:
    'A material is matched on height, normals and the other maps together with the colour, and its maps are joined without steps.',
};

export function allMaps(node: keyof typeof HELP): ToggleParam {
  return toggle({ label: 'Use all maps', help: `${HELP[node]} A photo is not affected.`, default: false, added: true });
}

/** A photo, with or without alpha, and a lone map of data are not materials. */
export function isMaterial(image: Image): boolean {
  const names = mapNames(image);
  if (names.length === 1) return roleOf(image) === 'normal' || roleOf(image) === 'height';
  return names.some((name) => name !== 'colour' && name !== 'alpha');
}

/** One RGB guide for each material, all mixed alike. */
export async function guidesOf(materials: Image[]): Promise<Image[]> {
  const layouts = materials.map((image) => channelsOf(image).map(({ name }) => name));
  if (layouts.some((layout) => layout.join() !== layouts[0].join()))
    throw new InputError('The images have different maps. Give each the same ones.');
  const arena = new Arena();
  try {
    const guides: Image[] = [];
    let weights: Float32Array | undefined;
    for (const image of materials) {
      const maps = await interleavedOf(image, arena);
      const target = newPixels(maps, arena);
      mixInto(target.bitmap, maps, (weights ??= guideWeights(maps)));
      guides.push({ pixels: target.finish(), tiles: image.tiles, warp: image.warp });
    }
    return guides;
  } finally {
    arena.dispose();
  }
}

/** What a node compares of the images at its input `label`: guides if they are materials and all maps count, or else the colours. */
export async function matchedImages(
  label: string,
  images: Image[],
  usesAll: boolean | undefined,
  context?: Pick<RunContext, 'note'>,
): Promise<Image[]> {
  if (usesAll && images.some(isMaterial)) return guidesOf(images);
  return images.map((image) => colourFor(label, image, (text) => context?.note(text)));
}

export async function matchedImage(
  label: string,
  image: Image,
  usesAll: boolean | undefined,
  context?: Pick<RunContext, 'note'>,
): Promise<Image> {
  return (await matchedImages(label, [image], usesAll, context))[0];
}

export interface MaterialReading {
  blending: FieldBlending;
  /** Pixels that the field leaves in place keep their values. */
  mends: boolean;
  /** The result may be rolled. */
  rolls?: boolean;
  run: (start: (arena: Arena) => Work<void>) => Promise<void>;
}

/** All maps, and the field that gives them. The labels of `field` have the result's size. */
export async function materialThroughField(
  materials: Image[],
  field: Field,
  { blending, mends, rolls, run }: MaterialReading,
): Promise<{ image: Image; field: Field }> {
  const arena = new Arena();
  try {
    const photos: FramedMaps[] = [];
    for (const image of materials) photos.push({ ...(await interleavedOf(image, arena)), warp: image.warp });
    const [{ channels, encoding }] = materials;
    const { maps, finish } = newInterleaved(field, photos[0].channels, arena);
    const kept = mends ? pixelsInPlace(field, arena) : undefined;
    await run((own) => readMaps(maps, field, photos, blending, kept, own));
    const rolled = rolls ? rollToSmoothBorders(maps, field) : field;
    return { image: { pixels: finish(), channels, encoding, tiles: field.tiles }, field: rolled };
  } finally {
    arena.dispose();
  }
}
