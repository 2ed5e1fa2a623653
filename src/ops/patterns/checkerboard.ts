import { smoothMin, smoothstep } from './curves.ts';
import { fractalNoise, hash, hashInt, valueNoise } from './noise.ts';
import type { Colour, Surface } from './surface.ts';

/** Material units, including one joint. */
const TILE = 18.3;
const HALF_JOINT = 0.4;
const CRACKED_SHARE = 0.12;

interface Marble {
  body: Colour;
  cloud: Colour;
  vein: Colour;
}

const CREAM: Marble = { body: [212, 202, 180], cloud: [190, 170, 134], vein: [132, 116, 98] };
const GREEN: Marble = { body: [52, 66, 64], cloud: [84, 98, 86], vein: [156, 166, 152] };
const GROUT: Colour = [112, 100, 84];
const DUST: Colour = [146, 134, 114];

/** A worn floor of cream and green marble. */
export function paintCheckerboard(surface: Surface, seed: number): void {
  const skew = 0.03 * (hash(0, 0, seed) - 0.5);
  const shiftX = hash(1, 0, seed);
  const shiftY = hash(2, 0, seed);
  surface.each((index, x, y) => {
    const across = (x + skew * y + 0.3 * valueNoise(x / 40, y / 28, seed + 1)) / TILE + shiftX;
    const down = (y - skew * x + 0.3 * valueNoise(x / 28, y / 40, seed + 2)) / TILE + shiftY;
    const column = Math.floor(across);
    const row = Math.floor(down);
    const tile = hashInt(column, row, seed);
    const marble = (column + row) & 1 ? CREAM : GREEN;
    const u = (across - column - 0.5) * TILE;
    const v = (down - row - 0.5) * TILE;

    // Each tile was cut from the block in its own direction.
    const grainX = 2 * hash(0, 0, tile) - 1;
    const grainY = Math.sqrt(1 - grainX * grainX);
    const withGrain = u * grainX + v * grainY;
    const againstGrain = v * grainX - u * grainY;
    const cloud = fractalNoise(withGrain / 10, againstGrain / 5, tile + 1, 3);
    const seam = fractalNoise(withGrain / 24, againstGrain / 9, tile + 2, 3);
    const wear = fractalNoise(x / 30, y / 30, seed + 3, 2);
    const rough = fractalNoise(x / 2.8, y / 2.8, seed + 4, 3);
    const grit = valueNoise(x * 1.2, y * 1.2, seed + 5);

    const twist = 0.03 * (hash(1, 0, tile) - 0.5);
    const edge = smoothMin(TILE / 2 - Math.abs(u + twist * v), TILE / 2 - Math.abs(v - twist * u), 1.1);
    const inside = edge - HALF_JOINT - 1.1 * smoothstep(0.3, 0.9, rough + 0.5 * cloud);
    const cracked = hash(2, 0, tile) < CRACKED_SHARE;
    const crack = cracked ? smoothstep(0.55, 0.1, Math.abs(withGrain + 7 * seam + 0.8 * rough)) : 0;

    const tone = (0.9 + 0.12 * hash(3, 0, tile)) * (1 + 0.1 * rough + 0.05 * grit - 0.08 * wear);
    surface.coat(index, marble.body, tone);
    surface.coat(index, marble.cloud, tone, smoothstep(-0.5, 0.9, cloud + hash(4, 0, tile) - 0.5));
    surface.coat(index, marble.vein, tone, 0.5 * hash(5, 0, tile) * smoothstep(0.09, 0, Math.abs(seam + 0.05 * rough)));
    surface.coat(
      index,
      DUST,
      1,
      0.4 * smoothstep(0, 1.3, wear + 0.7 * rough + 0.25 * grit + 0.5 * smoothstep(2.5, 0, inside)),
    );
    surface.coat(index, GROUT, 0.9 + 0.4 * rough + 0.4 * wear, Math.max(smoothstep(0.25, -0.15, inside), 0.7 * crack));

    const settling = 0.04 * (u * (hash(6, 0, tile) - 0.5) + v * (hash(7, 0, tile) - 0.5));
    surface.height[index] = (0.45 + settling) * smoothstep(-0.3, 0.9, inside) + 0.06 * rough - 0.2 * crack;
    surface.gloss[index] = 0.2 - 0.15 * wear;
  });
}
