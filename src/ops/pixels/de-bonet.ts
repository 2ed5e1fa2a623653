// De Bonet (1997): each coefficient of a Laplacian pyramid is drawn from the places whose ancestors look like its own.
import { type Bitmap, cropBitmap, type Size } from '../image/bitmap.ts';
import type { Marks } from '../image/marks.ts';
import { downsampleHole } from '../patches/holes.ts';
import { type Copy, pixelAt, type Work } from '../patches/work.ts';
import type { Random } from '../random.ts';
import { tilesAlong, type Tiling } from '../values.ts';
import { blendBlocks } from './block-blending.ts';

/** Of the places that fit, at most this many are carried on to the next level. */
const MAX_CANDIDATES = 32;
const FEATURES = 5;
const ROLL = 7;
const MIN_SIDE_FOR_RIM = 6;
/** The top level must keep this fraction of the area that may be copied. */
const MIN_CLEAR = 0.5;

/** A level's band and its edge responses across and down, each over its spread within the level. */
function featuresOf(band: Bitmap, smooth: Bitmap): Float32Array {
  const { width, height } = band;
  const grey = (x: number, y: number): number => {
    const at = 3 * (Math.max(0, Math.min(height - 1, y)) * width + Math.max(0, Math.min(width - 1, x)));
    return smooth.data[at] + smooth.data[at + 1] + smooth.data[at + 2];
  };
  const features = new Float32Array(width * height * FEATURES);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const x = pixel % width;
    const y = Math.floor(pixel / width);
    features.set(
      [
        ...band.data.subarray(3 * pixel, 3 * pixel + 3),
        grey(x + 1, y) - grey(x - 1, y),
        grey(x, y + 1) - grey(x, y - 1),
      ],
      pixel * FEATURES,
    );
  }
  for (let kind = 0; kind < FEATURES; kind++) {
    const values = features.filter((_, i) => i % FEATURES === kind);
    const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
    const spread = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length) + 1e-3;
    values.forEach((value, pixel) => (features[pixel * FEATURES + kind] = value / spread));
  }
  return features;
}

/** The avoid mask on each level that keeps enough clear area, up to `levels`. It is max-pooled. */
export function avoidedLevels(avoid: Marks, levels: number): Marks[] {
  const clearShare = ({ data }: Marks): number => 1 - data.reduce((sum, marked) => sum + marked, 0) / data.length;
  const all = [avoid];
  const least = MIN_CLEAR * clearShare(avoid);
  for (let finer = avoid; all.length < levels; all.push(finer)) {
    const size = { width: Math.ceil(finer.width / 2), height: Math.ceil(finer.height / 2) };
    finer = { ...size, data: downsampleHole(finer.data, finer, size) };
    if (clearShare(finer) < least) break;
  }
  return all;
}

/**
 * Takes the exemplar's Laplacian and Gaussian pyramids, and what to avoid on each level. Returns the result's
 * bands, and where the finest came from.
 */
export function* sampleBands(
  bands: Bitmap[],
  smooth: Bitmap[],
  options: Size & { threshold: number; blend: boolean; tile: Tiling; avoid?: Marks[] },
  random: Random,
): Work<{ bands: Bitmap[]; field: Int32Array }> {
  const features = bands.map((band, level) => featuresOf(band, smooth[level]));
  const made = bands.map((_, level) => {
    const width = Math.ceil(options.width / 2 ** level);
    const height = Math.ceil(options.height / 2 ** level);
    return { width, height, data: new Float32Array(width * height * 3) };
  });
  const fields = made.map(({ width, height }) => new Int32Array(width * height));
  const [field] = fields;
  const alike = (level: number, a: number, b: number): boolean => {
    for (let i = 0; i < FEATURES; i++)
      if (Math.abs(features[level][a * FEATURES + i] - features[level][b * FEATURES + i]) > options.threshold)
        return false;
    return true;
  };
  const descend = (level: number, x: number, y: number, chosen: number, candidates: number[]): void => {
    const pixel = y * made[level].width + x;
    for (let c = 0; c < 3; c++) made[level].data[3 * pixel + c] = bands[level].data[3 * chosen + c];
    fields[level][pixel] = chosen;
    if (level === 0) return;
    const fitting = candidates.filter((other) => alike(level, other, chosen));
    const coarse = bands[level];
    const fine = bands[level - 1];
    for (let v = 0; v < 2 && 2 * y + v < made[level - 1].height; v++) {
      for (let u = 0; u < 2 && 2 * x + u < made[level - 1].width; u++) {
        const children = fitting.map(
          (parent) =>
            Math.min(fine.height - 1, 2 * Math.floor(parent / coarse.width) + v) * fine.width +
            Math.min(fine.width - 1, 2 * (parent % coarse.width) + u),
        );
        descend(level - 1, 2 * x + u, 2 * y + v, children[random.below(children.length)], children);
      }
    }
  };
  const top = bands.length - 1;
  const { width, height } = bands[top];
  const left = random.below(width);
  const above = random.below(height);
  // A blended block reaches into the next, so the outermost ones are not tiled.
  const rim = options.blend && Math.min(width, height) >= MIN_SIDE_FOR_RIM ? 1 : 0;
  const isClear = (place: number): boolean => !options.avoid?.[top].data[place];
  const clear = Array.from({ length: width * height }, (_, place) => place).filter(isClear);
  const total = made[top].width * made[top].height;
  for (let done = 0; done < total; done++) {
    yield {
      done,
      total,
      picture: () => ({
        ...made[0],
        data: made[0].data.map((_, i) => smooth[0].data[3 * field[Math.floor(i / 3)] + (i % 3)]),
      }),
    };
    const x = done % made[top].width;
    const y = Math.floor(done / made[top].width);
    const tiled = (rim + ((y + above) % (height - 2 * rim))) * width + rim + ((x + left) % (width - 2 * rim));
    const chosen = isClear(tiled) ? tiled : clear[random.below(clear.length)];
    const others = [...random.permutation(width * height)].filter(
      (other) => other !== chosen && isClear(other) && alike(top, other, chosen),
    );
    descend(top, x, y, chosen, [chosen, ...others.slice(0, MAX_CANDIDATES - 1)]);
  }
  if (!options.blend) return { bands: made, field };
  const levels = made.map((size, level) => ({
    ...size,
    band: bands[level],
    field: fields[level],
    avoid: options.avoid?.[level].data,
  }));
  return yield* blendBlocks(levels, options.tile, random);
}

/**
 * The border of a tiling result is an edge of the blocks of every level at once, so the result is rolled to put it
 * inside one.
 */
export function rolled({ picture, field, ...rest }: Copy, tile: Tiling): Copy {
  const left = tilesAlong(tile, 'x') ? ROLL : 0;
  const top = tilesAlong(tile, 'y') ? ROLL : 0;
  const { width, height } = picture;
  const moved = field.map(
    (_, pixel) => field[pixelAt(picture, (pixel % width) + left, Math.floor(pixel / width) + top, true)],
  );
  return { ...rest, field: moved, picture: cropBitmap(picture, { left, top, width, height }) };
}
