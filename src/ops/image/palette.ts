// Pictures with few colours, such as pixel art, whose results should use only those.
import type { Bitmap } from './bitmap.ts';

/** Colours as 8-bit RGB triples. */
export type Palette = [number, number, number][];

export const MAX_PALETTE_COLOURS = 256;
/** Pixel art has at most this many colours, and most of them are the second number of levels from any other. */
const PIXEL_ART_COLOURS = 64;
const PIXEL_ART_SPACING = 4;

function packedAt(data: Float32Array, at: number): number {
  let packed = 0;
  for (let c = 0; c < 3; c++) packed = (packed << 8) | Math.max(0, Math.min(255, Math.round(255 * data[at + c])));
  return packed;
}

function unpacked(packed: number): Palette[number] {
  return [packed >> 16, (packed >> 8) & 255, packed & 255];
}

/** The colours of the pixels that `counts`; undefined if there are more than `most`, or none. */
export function paletteOf({ data }: Bitmap, most: number, counts?: (pixel: number) => boolean): Palette | undefined {
  const colours = new Set<number>();
  for (let pixel = 0; pixel < data.length / 3; pixel++)
    if (counts?.(pixel) !== false && colours.add(packedAt(data, 3 * pixel)).size > most) return undefined;
  return colours.size > 0 ? [...colours].map(unpacked) : undefined;
}

/** A dull grey photo also has few colours, but they are neighbouring levels. */
export function pixelArtPalette(bitmap: Bitmap, counts?: (pixel: number) => boolean): Palette | undefined {
  const palette = paletteOf(bitmap, PIXEL_ART_COLOURS, counts);
  const isApart = (colour: number[]): boolean =>
    (palette ?? []).every(
      (other) => other === colour || other.some((v, c) => Math.abs(v - colour[c]) >= PIXEL_ART_SPACING),
    );
  return palette && 2 * palette.filter(isApart).length > palette.length ? palette : undefined;
}

/** Writes the nearest colour of the palette for each pixel. */
export function quantizeInto(target: Bitmap, { data }: Bitmap, palette: Palette): void {
  const nearest = new Map<number, number[]>();
  const search = (packed: number): number[] => {
    const [r, g, b] = unpacked(packed);
    const distances = palette.map((colour) => (colour[0] - r) ** 2 + (colour[1] - g) ** 2 + (colour[2] - b) ** 2);
    const colour = palette[distances.indexOf(Math.min(...distances))].map((level) => level / 255);
    nearest.set(packed, colour);
    return colour;
  };
  for (let at = 0; at < data.length; at += 3) {
    const packed = packedAt(data, at);
    const colour = nearest.get(packed) ?? search(packed);
    for (let c = 0; c < 3; c++) target.data[at + c] = colour[c];
  }
}
