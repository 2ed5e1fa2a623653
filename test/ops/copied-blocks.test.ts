import { expect, test } from 'vitest';
import { BLOCK, blockFinder, quantised } from '../../src/ops/measures/pixel-measures.ts';
import { drawPattern } from '../../src/ops/patterns/index.ts';
import { randomValues } from '../support/tensors.ts';

function occursIn(exemplar, picture, corner) {
  for (let top = 0; top + BLOCK <= exemplar.height; top++)
    for (let left = 0; left + BLOCK <= exemplar.width; left++) {
      let sum = 0;
      for (let y = 0; y < BLOCK; y++)
        for (let i = 0; i < 3 * BLOCK; i++) {
          const theirs = exemplar.data[3 * ((top + y) * exemplar.width + left) + i];
          sum += (picture.data[3 * (corner + y * picture.width) + i] - theirs) ** 2;
        }
      if (Math.sqrt(sum / (3 * BLOCK * BLOCK)) < 3 / 255) return true;
    }
  return false;
}

test('the search for a copied block agrees with trying every position, close to the tolerance', () => {
  const size = { width: 27, height: 19 };
  const exemplar = quantised({ ...size, data: drawPattern('pebbles', { ...size, seed: 1, scale: 1 }) });
  const isCopied = blockFinder(exemplar);
  const noise = randomValues(exemplar.data.length, 1, -5.2 / 255, 5.2 / 255);
  // Noise, and a shift in brightness for which the bounds are tight.
  for (const change of [(i) => noise[i], (i) => (2.9 + 0.2 * (i / noise.length)) / 255]) {
    const picture = { ...size, data: exemplar.data.map((value, i) => value + change(i)) };
    const corners = Array.from({ length: 60 }, (_, i) => (i % 12) * size.width + ((7 * i) % 20));
    const expected = corners.map((corner) => occursIn(exemplar, picture, corner));
    expect(new Set(expected).size).toBe(2);
    expect(corners.map((corner) => isCopied(picture, corner))).toEqual(expected);
  }
});
