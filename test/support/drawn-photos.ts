// Photos drawn from formulas, so that their period, slant and light are known exactly.
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { withFiles } from '../../src/graph-runtime/document/several-files.ts';
import { catalogOf } from '../../src/graph-runtime/groups/catalog.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { invert, transform } from '../../src/ops/geometry/homography.ts';
import { emptyHost, preset, run } from './graphs.ts';

/** In 0..1, from whole numbers. */
export function hash(i, j, seed = 0) {
  let h = Math.imul(i, 0x27d4eb2d) ^ Math.imul(j, 0x165667b1) ^ Math.imul(seed + 1, 0x9e3779b1);
  h = Math.imul(h ^ (h >>> 15), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
  return ((h ^ (h >>> 16)) >>> 0) / 2 ** 32;
}

const fraction = (value) => value - Math.floor(value);
const shaded = (colour, shade) => colour.map((value) => value * shade);

// A surface gives the colour at a point of its plane.

/** Each row is moved by `offset` of a brick against the one above. */
export const bricks =
  (width, height, offset = 0.5) =>
  (x, y) => {
    const row = Math.floor(y / height);
    const along = x / width + offset * row;
    const isJoint = fraction(along) * width < 0.14 * height || fraction(y / height) < 0.14;
    return isJoint ? [0.62, 0.6, 0.56] : shaded([0.5, 0.25, 0.18], 0.85 + 0.3 * hash(Math.floor(along), row));
  };

/** A disc at each point of the lattice of `a` and `b`. */
export function discs(a, b) {
  const toCells = invert([a[0], b[0], 0, a[1], b[1], 0, 0, 0, 1]);
  const radius = 0.3 * Math.min(Math.hypot(...a), Math.hypot(...b));
  return (x, y) => {
    const [i, j] = transform(toCells, [x, y]).map(Math.round);
    const inside = Math.hypot(x - i * a[0] - j * b[0], y - i * a[1] - j * b[1]) < radius;
    return inside ? shaded([0.6, 0.55, 0.3], 0.9 + 0.2 * hash(i, j)) : [0.2, 0.25, 0.3];
  };
}

/** Rows of one height, whose planks have any length. */
export const planks = (height) => (x, y) => {
  const row = Math.floor(y / height);
  const along = x / (height * (5 + 6 * hash(row, 0))) + hash(row, 1);
  const isJoint = fraction(y / height) < 0.12 || fraction(along) < 0.015;
  return shaded([0.6, 0.45, 0.3], isJoint ? 0.35 : 0.9 + 0.2 * hash(Math.floor(along), row, 2));
};

/** Round stones with no order, about `size` apart. */
export function stones(size, colour = [0.6, 0.5, 0.4], seed = 0) {
  const around = new Map();
  const stonesAround = (column, row) =>
    Array.from({ length: 25 }, (_, k) => {
      const [i, j] = [column + (k % 5) - 2, row + Math.floor(k / 5) - 2];
      const [x, y, shade] = [0, 1, 2].map((part) => hash(i, j, seed + part));
      return { x: i - 0.5 + 2 * x, y: j - 0.5 + 2 * y, shade: 0.8 + 0.3 * shade };
    });
  return (x, y) => {
    const u = x / size;
    const v = y / size;
    const key = Math.floor(u) * 4096 + Math.floor(v);
    if (!around.has(key)) around.set(key, stonesAround(Math.floor(u), Math.floor(v)));
    let least = Infinity;
    let shade = 1;
    for (const stone of around.get(key)) {
      const squared = (u - stone.x) * (u - stone.x) + (v - stone.y) * (v - stone.y);
      if (squared >= least) continue;
      least = squared;
      shade = stone.shade;
    }
    return shaded(colour, shade * Math.max(0.3, 1 - least));
  };
}

/** From a photo's pixels to a plane that recedes by `gradient` over the photo's size, seen with a roll in degrees. */
export function camera(width, height, gradient, roll = 0) {
  const cos = Math.cos((roll * Math.PI) / 180);
  const sin = Math.sin((roll * Math.PI) / 180);
  return (x, y) => {
    const u = cos * (x - width / 2) + sin * (y - height / 2);
    const v = cos * (y - height / 2) - sin * (x - width / 2);
    const nearness = 1 + (gradient[0] * u) / width + (gradient[1] * v) / height;
    return [u / nearness, v / nearness];
  };
}

/** Four samples a pixel, and some noise. `light` and `alpha` take shares of the photo's size. */
export function drawPhoto(
  width,
  height,
  surface,
  { view = (x, y) => [x, y], light = () => 1, alpha = () => 1, noise = 0.02 } = {},
) {
  const rgba = new Uint8ClampedArray(width * height * 4);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const samples = [0, 1, 2, 3].map((k) => surface(...view(x + (k + 0.5) / 4, y + fraction(0.375 + k * 0.618))));
      const gain = light(x / width, y / height) / 4;
      for (let c = 0; c < 3; c++) {
        const sum = samples[0][c] + samples[1][c] + samples[2][c] + samples[3][c];
        rgba[4 * (y * width + x) + c] = 255 * (gain * sum + noise * (hash(x, y, 9) - 0.5));
      }
      rgba[4 * (y * width + x) + 3] = 255 * alpha(x / width, y / height);
    }
  }
  return { width, height, rgba: new Uint8Array(rgba.buffer) };
}

/**
 * Runs the texture preset on drawn photos, as far as `targets`. Settings are controls, or `node.parameter`; a photo as
 * a setting's value is that node's file.
 */
export async function runTexture(photos, settings = {}, targets = ['apply'], edit = (document) => document, cache) {
  const files = [];
  const assetOf = (photo) => ({ hash: String(files.push(photo) - 1).padStart(64, '0'), name: 'drawn.png' });
  let document = await preset('texture', settings);
  for (const [name, value] of Object.entries(settings).filter(([name]) => name.includes('.')))
    document = setParam(document, ...name.split('.'), value.rgba ? assetOf(value) : value);
  document = edit(withFiles(document, 'exemplar', [photos].flat().map(assetOf), catalogOf(document, registry)));
  const outputs = {};
  const keep = async (id, { image, pattern, field, glare }) => {
    const [, height, width] = image?.pixels.shape ?? [];
    outputs[id] = {
      pattern,
      field,
      glare: glare && { width: glare.pixels.shape[2], height: glare.pixels.shape[1], data: await glare.pixels.array() },
      image: image && { ...image, width, height, data: (await image.pixels.data()).slice() },
    };
  };
  const host = { ...emptyHost, readImage: async (asset) => files[Number(asset.hash ?? asset)] };
  const { statuses, message } = await run(document, { host, targets, cache, onResult: keep });
  const said = (kind) => [...statuses.values()].flatMap((status) => status[kind] ?? []).join('\n');
  const failures = [...statuses.keys()].flatMap((id) => message(id) ?? []).join('\n');
  return { ...outputs, statuses, notes: said('notes'), warnings: said('warnings'), failures };
}
