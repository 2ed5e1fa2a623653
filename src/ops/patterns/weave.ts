import { smoothstep } from './curves.ts';
import { fractalNoise, hash, hashInt, valueNoise } from './noise.ts';
import type { Colour, Surface } from './surface.ts';

/** Material units from one strip to the next. */
const PITCH = 11.5;
/** Height by which a strip rises and falls as it crosses the others. */
const LIFT = 1.7;
const ANGLE = 0.72;

const STRAWS: readonly Colour[] = [
  [208, 158, 88],
  [196, 140, 72],
  [218, 176, 108],
  [180, 122, 60],
  [202, 150, 82],
  [160, 104, 52],
];
const BLEMISH: Colour = [104, 62, 30];
const GAP: Colour = [40, 24, 14];
const GAP_HEIGHT = -2 * LIFT;

/** Paints one family of strips where it lies uppermost. `along` and `across` are in pitches; `family` is 0 or 1. */
function paintStrip(
  surface: Surface,
  index: number,
  along: number,
  across: number,
  family: number,
  seed: number,
): void {
  const lane = Math.floor(across);
  const strip = hashInt(lane, family, seed);
  const centre = 0.5 + 0.04 * valueNoise(along * 0.7, 0, strip);
  const halfWidth = 0.445 + 0.045 * valueNoise(along * 0.6, 1, strip);
  const side = (across - lane - centre) / halfWidth;
  if (Math.abs(side) >= 1) return;

  // Over two, under two, one step later in each lane: a twill.
  const wave = Math.sin((Math.PI / 2) * (along - lane - family));
  const camber = Math.sqrt(1 - side * side * side * side);
  const twist = 0.45 * side * valueNoise(along * 0.6, 2, strip);
  const height = LIFT * wave * (1.25 - 0.25 * wave * wave) + 0.8 * camber + twist;
  if (height <= surface.height[index]) return;

  const fibres =
    0.6 * valueNoise(along * 0.5, side * 3.2, strip + 1) + 0.5 * valueNoise(along * 1.1, side * 7.5, strip + 2);
  const patches = fractalNoise(along * 0.9, side * 0.7, strip + 3, 3);
  const fleck = smoothstep(0.6, 1.2, valueNoise(along * 6, side * 5, strip + 4) - patches);
  const tone = (0.9 + 0.1 * wave) * (1 + 0.17 * fibres + 0.16 * patches) * (family ? 0.92 : 1.04);
  surface.coat(index, STRAWS[Math.floor(hash(0, 0, strip) * STRAWS.length)], tone);
  surface.coat(index, BLEMISH, 1, Math.max(0.5 * fleck, 0.7 * (1 - camber), 0.45 * smoothstep(0.6, -0.2, wave)));
  surface.height[index] = height + 0.14 * fibres + 0.2 * patches;
  surface.gloss[index] = 0.25;
}

/** A mat of split cane, plaited on the diagonal. */
export function paintWeave(surface: Surface, seed: number): void {
  const angle = ANGLE + 0.16 * (hash(0, 0, seed) - 0.5);
  const cos = Math.cos(angle) / PITCH;
  const sin = Math.sin(angle) / PITCH;
  surface.each((index, x, y) => {
    const u = x * cos + y * sin + 0.2 * valueNoise(x / 34, y / 34, seed + 1);
    const v = y * cos - x * sin + 0.2 * valueNoise(x / 34, y / 34, seed + 2);
    surface.coat(index, GAP, 1);
    surface.height[index] = GAP_HEIGHT;
    paintStrip(surface, index, u, v, 0, seed);
    paintStrip(surface, index, v, u, 1, seed);
  });
}
