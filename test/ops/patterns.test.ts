import { describe, expect, it } from 'vitest';
import { drawPattern, type PatternName, type PatternOptions, PATTERNS } from '../../src/ops/patterns/index.ts';

const SIDE = 48;

function draw(name: PatternName, options: Partial<PatternOptions> = {}): Float32Array {
  return drawPattern(name, { width: SIDE, height: SIDE, seed: 1, scale: 1, ...options });
}

function mean(values: ArrayLike<number>): number {
  return Array.from(values).reduce((sum, value) => sum + value, 0) / values.length;
}

function meanDifference(a: Float32Array, b: Float32Array): number {
  return mean(a.map((value, index) => Math.abs(value - b[index])));
}

function channel(picture: Float32Array, which: number): Float32Array {
  return picture.filter((_, index) => index % 3 === which);
}

/** Mean step between one pixel and the next, which falls as features grow. */
function meanStep(picture: Float32Array): number {
  return meanDifference(picture.subarray(3), picture);
}

describe.each(PATTERNS)('%s', (name) => {
  it.each([
    { width: 1, height: 1, scale: 1, seed: 0 },
    { width: 37, height: 5, scale: 0.25, seed: -7 },
    { width: 3, height: 29, scale: 4, seed: 2 ** 32 - 1 },
    { width: 1, height: 301, scale: 0.7, seed: 12 },
  ])('fills $width × $height at scale $scale with finite values in 0..1', (options) => {
    const picture = draw(name, options);
    expect(picture).toHaveLength(options.width * options.height * 3);
    expect(picture.every((value) => value >= 0 && value <= 1)).toBe(true);
  });

  it('draws the same picture from the same seed', () => {
    expect(meanDifference(draw(name), draw(name))).toBe(0);
  });

  it('draws another picture from another seed', () => {
    expect(meanDifference(draw(name), draw(name, { seed: 2 }))).toBeGreaterThan(0.04);
  });

  it('is in colour', () => {
    const picture = draw(name);
    expect(meanDifference(channel(picture, 0), channel(picture, 2))).toBeGreaterThan(0.03);
  });

  it('is not flat', () => {
    const green = channel(draw(name), 1);
    const average = mean(green);
    expect(mean(green.map((value) => Math.abs(value - average)))).toBeGreaterThan(0.04);
  });

  it('has larger features at a larger scale', () => {
    expect(meanStep(draw(name, { scale: 3 }))).toBeLessThan(0.8 * meanStep(draw(name)));
  });

  it('shows more of the same material in a larger picture', () => {
    const small = draw(name, { height: 20 });
    expect(meanDifference(small, draw(name))).toBeLessThan(1e-4);
  });

  it('has no seam where the tiles it is drawn in meet', () => {
    const tile = 256;
    const picture = draw(name, { height: tile + 8 });
    const row = (y: number): Float32Array => picture.subarray(y * SIDE * 3, (y + 1) * SIDE * 3);
    const step = (y: number): number => meanDifference(row(y - 1), row(y));
    const nearby = [-4, -3, -2, -1, 1, 2, 3, 4].map((offset) => step(tile + offset));
    expect(step(tile)).toBeLessThan(1.5 * Math.max(...nearby));
  });
});
