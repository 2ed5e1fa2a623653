// Hides the square blocks of De Bonet's quadtree. Their borders are displaced by smooth noise, and each band is blended
// across them over a few of its own pixels, as in Burt and Adelson's multi-band blending (1983).
import type { Bitmap, Size } from '../image/bitmap.ts';
import { pixelAt, type Work, wrapped } from '../patches/work.ts';
import type { Random } from '../random.ts';
import type { Tiling } from '../values.ts';

/** One level of the result. */
export interface BandSources extends Size {
  /** The exemplar's band. */
  band: Bitmap;
  /** For each coefficient, the one that it was drawn from. */
  field: Int32Array;
  /** The coefficients that may not be used. */
  avoid?: Uint8Array;
}

/** Each octave's wavelength and amplitude, in blocks of the top level. */
const OCTAVES = [
  { wavelength: 2, amplitude: 0.8 },
  { wavelength: 0.75, amplitude: 0.35 },
];
/** Of the blend, in pixels of each band. */
const RADIUS = 3;
const ROWS_PER_YIELD = 16;

/** Noise that is periodic over the picture. It takes a place as fractions of the sides. */
function smoothNoise({ width, height }: Size, block: number, random: Random): (u: number, v: number) => number {
  const octaves = OCTAVES.map(({ wavelength, amplitude }) => {
    const across = Math.max(2, Math.round(width / block / wavelength));
    const down = Math.max(2, Math.round(height / block / wavelength));
    const values = new Float32Array(across * down).map(() => (2 * random.next() - 1) * amplitude * block);
    return { across, down, values };
  });
  return (u, v) => {
    let sum = 0;
    for (const { across, down, values } of octaves) {
      const x = Math.floor(u * across);
      const y = Math.floor(v * down);
      const right = u * across - x;
      const along = (row: number): number =>
        (1 - right) * values[row * across + x] + right * values[row * across + ((x + 1) % across)];
      sum += along(y) + (v * down - y) * (along((y + 1) % down) - along(y));
    }
    return sum;
  };
}

function mirrored(index: number, size: number): number {
  if (index >= 0 && index < size) return index;
  const folded = wrapped(index, 2 * size);
  return folded < size ? folded : 2 * size - 1 - folded;
}

/** A block that goes on beyond the exemplar reads it mirrored. It gives −1 for a place that is to be avoided. */
function placeIn({ band, avoid }: BandSources, x: number, y: number): number {
  const place = mirrored(y, band.height) * band.width + mirrored(x, band.width);
  return avoid?.[place] ? -1 : place;
}

/** The x and y of each coefficient's source, once it continues the block that lies `shiftAt` away from it. */
function displaced(level: BandSources, tile: Tiling, shiftAt: (u: number, v: number) => number[]): Int32Array {
  const { width, height, field, band } = level;
  const sources = new Int32Array(2 * field.length);
  for (let pixel = 0; pixel < field.length; pixel++) {
    const x = pixel % width;
    const y = (pixel - x) / width;
    const [dx, dy] = shiftAt((x + 0.5) / width, (y + 0.5) / height);
    const owner = pixelAt(level, x + dx, y + dy, tile);
    const u = (field[owner < 0 ? pixel : owner] % band.width) - dx;
    const v = Math.floor(field[owner < 0 ? pixel : owner] / band.width) - dy;
    const moves = owner >= 0 && placeIn(level, u, v) >= 0;
    sources[2 * pixel] = moves ? u : field[pixel] % band.width;
    sources[2 * pixel + 1] = moves ? v : Math.floor(field[pixel] / band.width);
  }
  return sources;
}

/**
 * A mean of unrelated details is fainter than each, and one of equal details is not. The two sides of a border are
 * partly alike, so a band's mean is scaled by the root of what would keep the variance of unrelated ones.
 */
function blendRow(
  level: BandSources,
  sources: Int32Array,
  y: number,
  tile: Tiling,
  isBand: boolean,
  into: Float32Array,
): void {
  const { width, band } = level;
  const places = new Int32Array((2 * RADIUS + 1) ** 2);
  const weights = new Float32Array(places.length);
  for (let x = 0; x < width; x++) {
    const pixel = y * width + x;
    places[0] = mirrored(sources[2 * pixel + 1], band.height) * band.width + mirrored(sources[2 * pixel], band.width);
    weights[0] = 0;
    let count = 1;
    const inside = Math.min(x, y, width - 1 - x, level.height - 1 - y) >= RADIUS;
    for (let dy = -RADIUS; dy <= RADIUS; dy++) {
      for (let dx = -RADIUS; dx <= RADIUS; dx++) {
        const other = inside ? pixel + dy * width + dx : pixelAt(level, x + dx, y + dy, tile);
        if (other < 0) continue;
        const u = sources[2 * other] - dx;
        const v = sources[2 * other + 1] - dy;
        const place = u === sources[2 * pixel] && v === sources[2 * pixel + 1] ? places[0] : placeIn(level, u, v);
        if (place < 0) continue;
        let at = 0;
        while (at < count && places[at] !== place) at++;
        if (at === count) weights[count++] = 0;
        places[at] = place;
        weights[at] += (RADIUS + 1 - Math.abs(dx)) * (RADIUS + 1 - Math.abs(dy));
      }
    }
    let sum = 0;
    let squares = 0;
    for (let at = 0; at < count; at++) {
      sum += weights[at];
      squares += weights[at] ** 2;
    }
    const total = isBand ? Math.sqrt(sum * Math.sqrt(squares)) : sum;
    for (let at = 0; at < count; at++)
      for (let c = 0; c < 3; c++) into[3 * pixel + c] += (weights[at] / total) * band.data[3 * places[at] + c];
  }
}

/** Takes the levels from fine to coarse. Returns the result's bands, and where most of the finest came from. */
export function* blendBlocks(
  levels: BandSources[],
  tile: Tiling,
  random: Random,
): Work<{ bands: Bitmap[]; field: Int32Array }> {
  const top = levels.length - 1;
  const noises = [0, 1].map(() => smoothNoise(levels[0], 2 ** top, random));
  const total = levels.reduce((sum, { height }) => sum + height, 0);
  const field = new Int32Array(levels[0].field.length);
  const bands: Bitmap[] = [];
  let done = 0;
  for (const [index, level] of levels.entries()) {
    const { width, height, band } = level;
    const sources = displaced(level, tile, (u, v) => noises.map((noise) => Math.round(noise(u, v) / 2 ** index)));
    const data = new Float32Array(3 * width * height);
    for (let y = 0; y < height; y++, done++) {
      if (y % ROWS_PER_YIELD === 0) yield { done, total };
      blendRow(level, sources, y, tile, index < top, data);
    }
    bands.push({ width, height, data });
    for (let pixel = 0; index === 0 && pixel < field.length; pixel++)
      field[pixel] =
        mirrored(sources[2 * pixel + 1], band.height) * band.width + mirrored(sources[2 * pixel], band.width);
  }
  return { bands, field };
}
