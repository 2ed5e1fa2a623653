import { paintBricks } from './bricks.ts';
import { paintBubbles } from './bubbles.ts';
import { photograph, type PatternOptions } from './camera.ts';
import { paintCheckerboard } from './checkerboard.ts';
import { paintLeafVeins } from './leaf-veins.ts';
import { hashInt } from './noise.ts';
import { paintPebbles } from './pebbles.ts';
import type { Painter } from './surface.ts';
import { paintWeave } from './weave.ts';

export type { PatternOptions };

export const PATTERNS = ['pebbles', 'bricks', 'weave', 'leaf-veins', 'bubbles', 'checkerboard'] as const;
export type PatternName = (typeof PATTERNS)[number];

export const PAINTERS: Record<PatternName, Painter> = {
  pebbles: paintPebbles,
  bricks: paintBricks,
  weave: paintWeave,
  'leaf-veins': paintLeafVeins,
  bubbles: paintBubbles,
  checkerboard: paintCheckerboard,
};

/**
 * Draws a sample texture as height × width × 3 row-major sRGB values in 0..1. A larger picture extends a smaller one
 * to the right and downwards; neither tiles.
 */
export function drawPattern(name: PatternName, options: PatternOptions): Float32Array {
  // Painters count up from their seed, so neighbouring seeds would share layers unless scrambled first.
  return photograph(PAINTERS[name], { ...options, seed: hashInt(0, 0, options.seed) });
}
