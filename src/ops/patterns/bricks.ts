import { mix, smoothMin, smoothstep } from './curves.ts';
import { fractalNoise, hash, hashInt, valueNoise } from './noise.ts';
import type { Colour, Surface } from './surface.ts';

/** Material units, including one joint. */
const LENGTH = 25;
const COURSE = 10.2;
const HALF_JOINT = 0.78;
const RECESS = 0.9;

const CLAYS: readonly Colour[] = [
  [166, 84, 58],
  [176, 96, 64],
  [152, 74, 54],
  [186, 112, 76],
  [160, 88, 66],
  [138, 72, 58],
  [172, 90, 60],
  [114, 72, 64],
  [190, 128, 94],
];
const MORTAR: Colour = [192, 182, 166];
const SCORCH: Colour = [74, 56, 54];
const LIME: Colour = [208, 190, 174];

/** A weathered wall of handmade bricks in running bond. */
export function paintBricks(surface: Surface, seed: number): void {
  const shiftX = hash(0, 0, seed) * LENGTH;
  const shiftY = hash(1, 0, seed) * COURSE;
  surface.each((index, x, y) => {
    const down = (y + shiftY + 0.6 * valueNoise(x / 45, y / 30, seed + 1)) / COURSE;
    const course = Math.floor(down);
    const drift = 3 * valueNoise(x / 40, course, seed + 2);
    const along = (x + shiftX + drift) / LENGTH + course / 2;
    const column = Math.floor(along);
    const brick = hashInt(column, course, seed);
    const u = (along - column - 0.5) * LENGTH;
    const v = (down - course - 0.5) * COURSE + (hash(0, 0, brick) - 0.5) * (0.5 + 0.05 * u);

    const patches = fractalNoise(u / 8, v / 4.5, brick, 3);
    const rough = fractalNoise(x / 2.6, y / 1.9, seed + 3, 3);
    const grit = valueNoise(x * 1.3, y * 1.3, seed + 4);
    const weather = fractalNoise(x / 26, y / 44, seed + 5, 2);
    const chips = 1.5 * smoothstep(0.2, 0.9, patches + 0.5 * rough);
    const edge = smoothMin(LENGTH / 2 - Math.abs(u), COURSE / 2 - Math.abs(v), 1.2);
    const inside = edge - HALF_JOINT + 0.45 * rough - 0.6 * chips;
    const face = smoothstep(-0.2, 0.25, inside);
    const pit = smoothstep(0.75, 1.15, grit - rough);

    const tone = (0.92 + 0.16 * hash(1, 0, brick)) * (1 + 0.1 * weather + 0.16 * rough + 0.1 * grit - 0.35 * pit);
    const firing = (hash(2, 0, brick) - 0.5) * (u / LENGTH) * 2.5 - patches;
    surface.coat(index, CLAYS[Math.floor(hash(3, 0, brick) * CLAYS.length)], tone);
    surface.coat(index, SCORCH, tone, 0.75 * hash(4, 0, brick) * smoothstep(-0.1, 0.8, firing));
    surface.coat(index, LIME, 1, 0.5 * smoothstep(0.15, 1.2, patches + 0.7 * weather + 0.6 * rough + 0.2 * grit));
    surface.coat(index, MORTAR, 1 + 0.22 * weather + 0.14 * grit + 0.14 * rough, 1 - face);

    const proud = RECESS * mix(0.6, 1.5, hash(5, 0, brick)) + 0.25 * patches - 0.25 * pit;
    surface.height[index] = proud * smoothstep(-0.3, 0.8, inside) + 0.28 * rough + 0.05 * grit;
    surface.gloss[index] = 0.03;
  });
}
