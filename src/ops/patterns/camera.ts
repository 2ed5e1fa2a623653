import { clamp01 } from './curves.ts';
import { createShader, SHADOW_REACH } from './lighting.ts';
import { hash } from './noise.ts';
import { type Bounds, type Painter, Surface } from './surface.ts';

export interface PatternOptions {
  width: number;
  height: number;
  seed: number;
  /** Multiplies the size of every feature; 0.25..4. */
  scale: number;
}

/** Pixels. Working tile by tile keeps the supersampled buffers small however large the picture is. */
const TILE = 256;
/** Peak-to-peak sensor noise, as a fraction of full brightness. */
const GRAIN = 0.016;

function exposeTile(picture: Float32Array, tile: Bounds, paint: Painter, { width, seed, scale }: PatternOptions): void {
  // Samples along the side of a pixel. Shrunken detail needs more of them not to alias.
  const side = scale < 0.5 ? 3 : 2;
  const margin = Math.ceil(SHADOW_REACH * scale * side) + 1;
  const surface = new Surface(
    tile.left * side - margin,
    tile.top * side - margin,
    (tile.right - tile.left) * side + 2 * margin,
    (tile.bottom - tile.top) * side + 2 * margin,
    scale * side,
  );
  paint(surface, seed);

  const samples = side * side;
  const shade = createShader(surface, samples);
  const light = new Float64Array(3);
  for (let y = tile.top; y < tile.bottom; y++) {
    for (let x = tile.left; x < tile.right; x++) {
      const corner = ((y - tile.top) * side + margin) * surface.columns + (x - tile.left) * side + margin;
      light[0] = light[1] = light[2] = 0;
      for (let sample = 0; sample < samples; sample++) {
        shade(corner + Math.floor(sample / side) * surface.columns + (sample % side), sample, light);
      }
      for (let channel = 0; channel < 3; channel++) {
        const grain = GRAIN * (hash(x * 3 + channel, y, seed) - 0.5);
        picture[(y * width + x) * 3 + channel] = clamp01(Math.sqrt(light[channel] / samples) + grain);
      }
    }
  }
}

/** Paints, lights and supersamples a material into row-major sRGB in 0..1. */
export function photograph(paint: Painter, options: PatternOptions): Float32Array {
  const { width, height } = options;
  const picture = new Float32Array(width * height * 3);
  for (let top = 0; top < height; top += TILE) {
    for (let left = 0; left < width; left += TILE) {
      const tile = { left, top, right: Math.min(width, left + TILE), bottom: Math.min(height, top + TILE) };
      exposeTile(picture, tile, paint, options);
    }
  }
  return picture;
}
