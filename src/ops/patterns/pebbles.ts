import { smoothstep } from './curves.ts';
import { fractalNoise, pick, type Random, randomSequence, valueNoise } from './noise.ts';
import { type Disc, packDiscs, type Packing } from './packing.ts';
import type { Colour, Surface } from './surface.ts';

const ROCKS: readonly Colour[] = [
  [146, 156, 170],
  [126, 134, 146],
  [164, 166, 168],
  [102, 106, 116],
  [150, 150, 144],
  [180, 170, 160],
  [214, 206, 196],
  [196, 174, 146],
  [172, 146, 140],
  [158, 130, 114],
  [148, 134, 136],
  [186, 188, 194],
];
const QUARTZ: Colour = [228, 222, 212];
const IRON_STAIN: Colour = [168, 132, 96];
const SOIL: Colour = [52, 45, 40];
const VEINED_SHARE = 0.14;

interface Layer extends Packing {
  elevation: number;
  /** Buried stones are damp, and get less light than the short shadow rays can tell. */
  brightness: number;
}

/** Top first, so that no time goes into stone that is hidden. */
const LAYERS: readonly Layer[] = [
  { smallest: 6.5, largest: 12, tries: 16, spacing: 1, elevation: 12.5, brightness: 1.07 },
  { smallest: 5, largest: 11, tries: 20, spacing: 0.92, elevation: 6, brightness: 0.98 },
  { smallest: 3, largest: 7, tries: 8, spacing: 0.8, elevation: 2, brightness: 0.76 },
];

/** A worn outline: its radius, near 1, in the direction of a unit vector. Harmonics 3 to 5 give blunt corners. */
function randomOutline(random: Random): (cos: number, sin: number) => number {
  const a3 = random(-0.06, 0.06);
  const b3 = random(-0.06, 0.06);
  const a4 = random(-0.028, 0.028);
  const b4 = random(-0.028, 0.028);
  const a5 = random(-0.014, 0.014);
  return (cos, sin) => {
    const cos2 = cos * cos - sin * sin;
    const sin2 = 2 * cos * sin;
    const cos3 = cos2 * cos - sin2 * sin;
    const sin3 = sin2 * cos + cos2 * sin;
    return (
      1 + a3 * cos3 + b3 * sin3 + a4 * (2 * cos2 * cos2 - 1) + b4 * 2 * sin2 * cos2 + a5 * (cos3 * cos2 - sin3 * sin2)
    );
  };
}

/** Slides a stone under those already painted. */
function paintStone(surface: Surface, { x, y, radius, seed }: Disc, layer: Layer): void {
  const random = randomSequence(seed);
  const rock = pick(ROCKS, random);
  const outline = randomOutline(random);
  const angle = random(0, 2 * Math.PI);
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  const stretch = random(1.03, 1.3);
  const thickness = radius * random(0.5, 0.75);
  const elevation = layer.elevation + random(-0.8, 0.8);
  const tiltU = random(-0.2, 0.2);
  const tiltV = random(-0.2, 0.2);
  const brightness = layer.brightness * random(0.9, 1.1);
  const speckle = 0.07 + 0.24 * random(0, 1) ** 2;
  const banding = 0.14 * random(0, 1) ** 3;
  const staining = 0.6 * random(0, 1) ** 2;
  const vein = random(0, 1) < VEINED_SHARE ? random(-0.5, 0.5) * radius : Infinity;
  const gloss = random(0.03, 0.22);

  surface.eachNear(x, y, 1.15 * radius * stretch, (index, dx, dy) => {
    if (surface.height[index] > 0) return;
    const u = dx * cos + dy * sin;
    const v = dy * cos - dx * sin;
    const distance = Math.sqrt((u / stretch) ** 2 + (v * stretch) ** 2) + 1e-9;
    const round = distance / radius;
    const rim = round / outline(u / stretch / distance, (v * stretch) / distance);
    if (rim >= 1) return;

    const lumps = valueNoise(u / 5.5, v / 4.5, seed + 1);
    const mottle = fractalNoise(u / 4, v / 3, seed + 2, 3);
    const grit = valueNoise(u * 1.25, v * 1.25, seed + 3);
    const dome = Math.sqrt(1 - rim * rim);
    const strata = v + 0.5 * u + 1.1 * lumps + 0.5 * mottle;
    const relief = tiltU * u + tiltV * v + 0.8 * lumps * dome + 0.16 * mottle + 0.15 * speckle * grit;
    surface.height[index] = Math.max(0.01, elevation + thickness * dome + relief);
    surface.gloss[index] = gloss;

    const pits = 0.2 * smoothstep(0.6, 1.1, grit - 0.6 * mottle);
    const tone = 1 + 0.15 * mottle + speckle * grit - pits + banding * valueNoise(strata * 0.8, 0, seed + 4);
    surface.coat(index, rock, brightness * tone * (0.84 + 0.16 * dome));
    surface.coat(index, IRON_STAIN, brightness * tone, staining * smoothstep(-0.2, 0.9, mottle - 0.6 * lumps));
    surface.coat(index, QUARTZ, brightness, (0.5 + 0.25 * grit) * smoothstep(0.8, 0.15, Math.abs(strata - vein)));
  });
}

/** River stones heaped three deep on dark soil. */
export function paintPebbles(surface: Surface, seed: number): void {
  LAYERS.forEach((layer, depth) => {
    for (const disc of packDiscs(surface.bounds, seed + depth, layer).reverse()) paintStone(surface, disc, layer);
  });
  surface.each((index, x, y) => {
    if (surface.height[index] === 0) surface.coat(index, SOIL, 1 + 0.6 * valueNoise(x, y, seed));
  });
}
