import { clamp01 } from './curves.ts';
import type { Surface } from './surface.ts';

/** How far away, in material units, relief can still darken a sample. */
export const SHADOW_REACH = 8;

/** Unit vectors with y down and z towards the camera: to a veiled sun at the upper left, and halfway to the camera. */
const SUN = { x: -0.42, y: -0.52, z: 0.744 };
const HALFWAY = { x: -0.225, y: -0.278, z: 0.934 };
/** Linear RGB. The sun is warm and the sky cool, so shadows turn slightly blue. */
const SUN_COLOUR = [0.86, 0.8, 0.71];
const SKY_COLOUR = [0.47, 0.5, 0.55];
const SHININESS = 28;
const HIGHLIGHT = 0.3;
/** Rise over run of an obstacle at which its shadow begins, and the further rise at which it is complete. */
const SHADOW_SLOPE = 0.45;
const PENUMBRA_SLOPE = 1.1;

const RAY_STEPS = [0.1, 0.25, 0.55, 1].map((share) => share * SHADOW_REACH);
const SKY_RAYS = 4;
/** Spread of the sun's rays, in radians. */
const SUN_WIDTH = 0.7;

/** Steps across the height field, ray after ray: index offsets and one over their distances. */
interface Rays {
  offsets: Int32Array;
  inverseDistances: Float32Array;
}

/** One ray to the sun, then the sky's. `turn` (0..1) rotates them so that the samples of a pixel share the work. */
function castRays(surface: Surface, turn: number): Rays {
  const angles = [Math.atan2(SUN.y, SUN.x) + (turn - 0.5) * SUN_WIDTH];
  for (let ray = 0; ray < SKY_RAYS; ray++) angles.push(((ray + turn) / SKY_RAYS) * 2 * Math.PI);
  const steps = angles.flatMap((angle) =>
    RAY_STEPS.map((distance) => {
      const samples = Math.max(1, distance * surface.density * (1 - 0.4 * turn));
      return { dx: Math.round(Math.cos(angle) * samples), dy: Math.round(Math.sin(angle) * samples) };
    }),
  );
  return {
    offsets: Int32Array.from(steps, ({ dx, dy }) => dy * surface.columns + dx),
    inverseDistances: Float32Array.from(steps, ({ dx, dy }) => surface.density / Math.hypot(dx, dy)),
  };
}

/** The steepest rise seen along one ray. */
function horizon(height: Float32Array, index: number, rays: Rays, ray: number): number {
  let steepest = 0;
  for (let step = ray * RAY_STEPS.length; step < (ray + 1) * RAY_STEPS.length; step++) {
    const rise = (height[index + rays.offsets[step]] - height[index]) * rays.inverseDistances[step];
    if (rise > steepest) steepest = rise;
  }
  return steepest;
}

/** The smaller one-sided difference, so that an object's outline does not tilt the normals beside it. */
function heightDerivative(height: Float32Array, index: number, stride: number): number {
  const before = height[index] - height[index - stride];
  const after = height[index + stride] - height[index];
  return Math.abs(before) < Math.abs(after) ? before : after;
}

/** Adds the linear RGB light leaving one sample to `sum`. `turn` counts the samples within a pixel. */
export type Shader = (index: number, turn: number, sum: Float64Array) => void;

/** Lights samples at least `SHADOW_REACH` inside a surface: sun, soft shadow, occluded sky and a highlight. */
export function createShader(surface: Surface, samplesPerPixel: number): Shader {
  const { albedo, height, gloss, columns, density } = surface;
  const turns = Array.from({ length: samplesPerPixel }, (_, turn) => castRays(surface, (turn + 0.5) / samplesPerPixel));
  return (index, turn, sum) => {
    const rays = turns[turn];
    const nx = -heightDerivative(height, index, 1) * density;
    const ny = -heightDerivative(height, index, columns) * density;
    const nz = 1 / Math.sqrt(nx * nx + ny * ny + 1);

    let openness = 0;
    for (let ray = 1; ray <= SKY_RAYS; ray++) {
      const rise = horizon(height, index, rays, ray);
      openness += 1 / (1 + rise * rise) / SKY_RAYS;
    }
    const sky = openness * (0.6 + 0.4 * nz);
    const unshadowed = 1 - clamp01((horizon(height, index, rays, 0) - SHADOW_SLOPE) / PENUMBRA_SLOPE);
    const sun = unshadowed * (0.4 + 0.6 * openness) * Math.max(0, (nx * SUN.x + ny * SUN.y + SUN.z) * nz);
    const alignment = (nx * HALFWAY.x + ny * HALFWAY.y + HALFWAY.z) * nz;
    const lobe = Math.max(0, 1 - ((1 - alignment) * SHININESS) / 4) ** 2;
    const highlight = HIGHLIGHT * gloss[index] * sun * lobe * lobe;

    for (let channel = 0; channel < 3; channel++) {
      const encoded = albedo[index * 3 + channel] / 255;
      // A gamma of 2 stands in for the sRGB curve; the camera undoes it with a square root.
      sum[channel] += encoded * encoded * (sun * SUN_COLOUR[channel] + sky * SKY_COLOUR[channel]) + highlight;
    }
  };
}
