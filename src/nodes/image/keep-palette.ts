import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { choice } from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import { channelsOf, mainMap, roleOf, withOtherMaps } from '../../ops/image/channels.ts';
import { newPixels, withPixels } from '../../ops/image/kernel-bitmaps.ts';
import { maskOver } from '../../ops/image/masks.ts';
import {
  MAX_PALETTE_COLOURS,
  type Palette,
  paletteOf,
  pixelArtPalette,
  quantizeInto,
} from '../../ops/image/palette.ts';
import { readOnce } from '../../ops/image/tensors.ts';
import { samplePixels, samplesAt, withInterleaved } from '../../ops/materials/synthesis/interleaved.ts';
import type { Image } from '../../ops/values.ts';
import { isMaterial } from '../photo/all-maps.ts';
import { image, multichannel } from '../wire-types/image/index.ts';

/** Enough pixels to show that a photographed material has no palette. */
const SAMPLES = 4096;

/** Whether a sample of a material's colour already has too many colours. Its colour map is not copied out for that. */
function hasManyColours(material: Image): Promise<boolean> {
  const count = channelsOf(material).filter(({ role }) => role === 'colour').length;
  return withInterleaved(material, (maps) => {
    const pixels = samplePixels(maps, SAMPLES);
    const planes = [0, 1, 2].map((channel) => samplesAt(maps, channel % count, pixels));
    const data = new Float32Array(3 * SAMPLES).map((_, i) => planes[i % 3][Math.floor(i / 3)]);
    return !paletteOf({ width: SAMPLES, height: 1, data }, MAX_PALETTE_COLOURS + 1);
  });
}

function findPalette(exemplar: Image, alpha: Image | undefined, mode: 'auto' | 'always'): Promise<Palette | undefined> {
  return withPixels(exemplar, async (bitmap) => {
    const find = (counts?: (pixel: number) => boolean): Palette | undefined =>
      mode === 'auto' ? pixelArtPalette(bitmap, counts) : paletteOf(bitmap, MAX_PALETTE_COLOURS, counts);
    // Clear pixels all have one colour, so a photo is ruled out without reading its alpha.
    if (!alpha || !paletteOf(bitmap, MAX_PALETTE_COLOURS + 1)) return find();
    const { data } = await readOnce(() => maskOver(alpha, exemplar.pixels));
    return find((pixel) => data[pixel] >= 0.5);
  });
}

export default defineNode({
  id: 'keep-palette',
  version: 1,
  title: 'Keep palette',
  summary: "Gives each pixel the nearest of the exemplar's colours, so that pixel art keeps its palette.",
  help: "Voting, blending and resampling mix colours, and this undoes that. Pixels that Alpha makes clear are not part of the exemplar's palette.",
  inputs: { image: multichannel() },
  rows: { inputs: { exemplar: multichannel('Exemplar'), alpha: optional(image('Alpha')) }, params: {} },
  rowPerPhoto: true,
  retouches: 'image',
  params: {
    mode: choice({
      label: 'Keep palette',
      help: `Auto does so if the exemplar looks like pixel art: up to 64 distinct colours. Always takes up to ${MAX_PALETTE_COLOURS}.`,
      options: { auto: 'Auto', always: 'Always', never: 'Never' },
      default: 'auto',
      main: true,
    }),
  },
  outputs: { image: image() },
  onCpu: true,
  cheap: true,
  async run({ image }, { mode }, context) {
    if (mode === 'never') return { image };
    const colours = new Map<string, Palette[number]>();
    if (context.rows.length === 0) throw new InputError('Connect an Exemplar.');
    for (const { exemplar, alpha } of context.rows) {
      if (isMaterial(exemplar) && roleOf(exemplar) !== 'colour') return { image };
      if (isMaterial(exemplar) && mode === 'auto' && (await hasManyColours(exemplar))) return { image };
      const found = await findPalette(mainMap(exemplar), alpha, mode);
      if (!found && mode === 'auto') return { image };
      if (!found)
        throw new InputError(
          `An exemplar needs 1 to ${MAX_PALETTE_COLOURS} colours for a palette. If it was scaled down, raise its Largest side.`,
        );
      for (const colour of found) colours.set(colour.join(), colour);
    }
    const palette = [...colours.values()];
    context.note(`Only the exemplar's ${palette.length} colours are used.`);
    const colour = mainMap(image);
    return withPixels(colour, (bitmap, arena) => {
      const target = newPixels(bitmap, arena);
      quantizeInto(target.bitmap, bitmap, palette);
      return { image: withOtherMaps({ ...colour, pixels: target.finish() }, image) };
    });
  },
});
