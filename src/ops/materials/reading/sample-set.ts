// The built-in samples as materials: each painter's own colour, relief and gloss, unlit.
import { clamp01 } from '../../patterns/curves.ts';
import { PAINTERS, type PatternName } from '../../patterns/index.ts';
import { hashInt } from '../../patterns/noise.ts';
import { Surface } from '../../patterns/surface.ts';
import type { Image } from '../../values.ts';
import { newMaterial } from './material-image.ts';

export const SAMPLE_SET_SIZE = 512;
/** The side of the largest sample, in the painters' units. A sample of fewer pixels than this shows a part of it. */
const UNITS = 256;
/** In the painters' units: how far off relief still occludes. */
const REACHES = [1, 2.5, 6];
const DIRECTIONS = 8;

/** The surface as one sample for each pixel, with a margin. Edges are smoothed by painting at least two samples a unit. */
function paint(name: PatternName, side: number, margin: number, scale: number): Surface {
  const factor = scale < 2 ? 2 : 1;
  const columns = side + 2 * margin;
  const fine = new Surface(-margin * factor, -margin * factor, columns * factor, columns * factor, scale * factor);
  PAINTERS[name](fine, hashInt(0, 0, 1));
  // A box of 2×2 samples, which overlaps its neighbours where there is only one sample a pixel.
  const surface = new Surface(-margin, -margin, columns, columns, scale);
  for (const field of ['albedo', 'height', 'gloss'] as const) {
    const count = field === 'albedo' ? 3 : 1;
    const row = fine.columns * count;
    const from = fine[field];
    const to = surface[field];
    for (let y = 0; y < columns - 1; y++) {
      for (let x = 0; x < columns - 1; x++) {
        for (let c = 0, at = factor * (y * row + x * count); c < count; c++, at++)
          to[(y * columns + x) * count + c] =
            (from[at] + from[at + count] + from[at + row] + from[at + row + count]) / 4;
      }
    }
  }
  return surface;
}

/** Colour, normal, height, roughness and occlusion. The normals are those of the height. It does not tile. */
export function drawSampleSet(name: PatternName, maxSize: number): Image {
  const side = Math.min(maxSize, SAMPLE_SET_SIZE);
  const scale = Math.max(1, side / UNITS);
  const margin = Math.ceil(Math.max(...REACHES) * scale) + 2;
  const { albedo, height, gloss, columns } = paint(name, side, margin, scale);
  const steps = Array.from({ length: DIRECTIONS }, (_, i) => (2 * Math.PI * i) / DIRECTIONS).flatMap((angle) =>
    REACHES.map((reach) => [Math.cos(angle), Math.sin(angle)].map((share) => Math.round(share * reach * scale))),
  );
  const offsets = Int32Array.from(steps, ([dx, dy]) => dy * columns + dx);
  const inverseDistances = Float32Array.from(steps, ([dx, dy]) => scale / Math.hypot(dx, dy));
  const material = newMaterial({ width: side, height: side }, ['colour', 'normal', 'height', 'roughness', 'occlusion']);
  const { data, channels } = material.pixels;
  const relief = material.firstOf('height');
  let lowest = Infinity;
  let highest = -Infinity;
  for (let y = 0, out = 0; y < side; y++) {
    for (let x = 0, at = (y + margin) * columns + margin; x < side; x++, at++) {
      for (let c = 0; c < 3; c++) data[out++] = Math.round(255 * clamp01(albedo[3 * at + c] / 255)) / 255;
      const nx = ((height[at - 1] - height[at + 1]) * scale) / 2;
      const ny = ((height[at + columns] - height[at - columns]) * scale) / 2;
      const half = 0.5 / Math.sqrt(nx * nx + ny * ny + 1);
      data[out++] = 0.5 + nx * half;
      data[out++] = 0.5 + ny * half;
      data[out++] = 0.5 + half;
      data[out++] = height[at];
      lowest = Math.min(lowest, height[at]);
      highest = Math.max(highest, height[at]);
      let openness = 0;
      for (let step = 0; step < offsets.length;) {
        let rise = 0;
        for (const end = step + REACHES.length; step < end; step++)
          rise = Math.max(rise, (height[at + offsets[step]] - height[at]) * inverseDistances[step]);
        openness += 1 / (1 + rise * rise) / DIRECTIONS;
      }
      // Hollows gather dust, and pale mortar or grit is duller than what is fired or polished.
      const dullness = 0.25 * (1 - openness) + 0.25 * (albedo[3 * at + 1] / 255 - 0.5);
      data[out++] = Math.max(0.12, clamp01(0.95 - 1.05 * Math.sqrt(Math.max(0, gloss[at])) + dullness));
      data[out++] = openness;
    }
  }
  for (let at = relief; at < data.length; at += channels) data[at] = (data[at] - lowest) / (highest - lowest || 1);
  return material.finish(false);
}
