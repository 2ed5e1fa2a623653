import { smoothMin, smoothstep } from './curves.ts';
import { fractalNoise, hash, valueNoise } from './noise.ts';
import { packDiscs, type Disc, type Packing } from './packing.ts';
import type { Colour, Surface } from './surface.ts';

const WATER: Colour = [66, 122, 140];
const SHALLOWS: Colour = [138, 180, 188];
const DEPTHS: Colour = [10, 44, 62];
const FROTH: Colour = [220, 234, 236];
const LAMP: Colour = [255, 253, 246];
/** Interference colours of a soap film as it thins. */
const FILMS: readonly Colour[] = [
  [214, 130, 200],
  [226, 200, 120],
  [110, 214, 180],
  [120, 140, 236],
];

/** Bottom first: each layer shows through the next. */
const LAYERS: readonly (Packing & { opacity: number })[] = [
  { smallest: 1.5, largest: 6.5, tries: 20, spacing: 0.9, opacity: 0.85 },
  { smallest: 2.2, largest: 13.5, tries: 64, spacing: 0.82, opacity: 1 },
];

/** The flat wall shared with a touching bubble: its normal, and its distance from the centre. */
interface Wall {
  nx: number;
  ny: number;
  distance: number;
}

/** `discs` is sorted by x, and `at` is the bubble's place in it. */
function findWalls(discs: readonly Disc[], at: number, largest: number): Wall[] {
  const { x, y, radius } = discs[at];
  const walls: Wall[] = [];
  for (const step of [-1, 1]) {
    for (let n = at + step; n >= 0 && n < discs.length && Math.abs(discs[n].x - x) < radius + largest; n += step) {
      const other = discs[n];
      const gap = Math.sqrt((other.x - x) ** 2 + (other.y - y) ** 2);
      if (gap >= radius + other.radius) continue;
      const distance = (gap * gap + radius * radius - other.radius * other.radius) / (2 * gap);
      walls.push({ nx: (other.x - x) / gap, ny: (other.y - y) / gap, distance });
    }
  }
  return walls;
}

/** A bubble is nearly all reflection and refraction, which the lighting pass lacks, so they are painted on. */
function paintBubble(surface: Surface, { x, y, radius, seed }: Disc, walls: readonly Wall[], opacity: number): void {
  const clarity = (0.3 + 0.4 * hash(0, 0, seed)) * (0.25 + 0.75 * smoothstep(2, 10, radius));
  const lampU = -0.34 + 0.2 * (hash(1, 0, seed) - 0.5);
  const lampV = -0.42 + 0.2 * (hash(2, 0, seed) - 0.5);
  const glare = opacity * opacity * (0.75 + 0.25 * hash(3, 0, seed));
  const sheen = 0.3 * hash(4, 0, seed) * smoothstep(3, 9, radius);
  const meniscus = 0.6 + 0.035 * radius;

  surface.eachNear(x, y, radius, (index, dx, dy) => {
    const distance = Math.sqrt(dx * dx + dy * dy);
    let inside = radius - distance;
    for (const wall of walls)
      inside = smoothMin(inside, wall.distance - dx * wall.nx - dy * wall.ny + 0.1, 0.2 * radius);
    if (inside <= 0) return;

    const rim = 1 - inside / radius;
    const u = (dx / (distance + 1e-9)) * rim;
    const v = (dy / (distance + 1e-9)) * rim;
    const awayFromLamp = 0.63 * u + 0.78 * v;
    const swirl = valueNoise(u * 1.6, v * 1.6, seed);
    // The dome squeezes its reflection of the room into arcs towards the rim.
    const room = valueNoise(u * 2.5 + rim * rim * 7, v * 2.5 + rim * rim * 5, seed + 1);
    surface.coat(index, DEPTHS, 1, opacity * clarity * (1 - 0.35 * awayFromLamp));
    surface.coat(index, DEPTHS, 1, opacity * (0.5 - 0.25 * room) * smoothstep(2.8 * meniscus, meniscus, inside));

    const film = FILMS.length + 2.2 * rim + 1.3 * swirl + 4 * clarity;
    const band = Math.floor(film);
    const iridescence = sheen * smoothstep(0.15, 0.9, rim);
    surface.coat(index, FILMS[band % FILMS.length], 1, iridescence * (1 - film + band));
    surface.coat(index, FILMS[(band + 1) % FILMS.length], 1, iridescence * (film - band));

    surface.coat(index, SHALLOWS, 1.1, opacity * 0.5 * smoothstep(0.25, 0.95, awayFromLamp + 0.2 * swirl));
    surface.coat(index, FROTH, 1, opacity * 0.4 * rim * rim * smoothstep(0.1, 0.9, room));
    const brim = smoothstep(meniscus, 0.3 * meniscus, inside);
    surface.coat(index, FROTH, 1, opacity * brim * (0.42 + 0.4 * awayFromLamp * awayFromLamp + 0.22 * swirl));

    // The lamp shows twice: on the outside of the dome, and small and inverted on the inside.
    const outer = 2.2 * (0.63 * (u - lampU) + 0.78 * (v - lampV)) ** 2 + (0.78 * (u - lampU) - 0.63 * (v - lampV)) ** 2;
    const inner = (u + lampU) ** 2 + (v + lampV) ** 2;
    surface.coat(
      index,
      LAMP,
      1,
      glare * (0.88 * smoothstep(0.045, 0.015, outer + 0.015 * room) + 0.12 * smoothstep(0.45, 0, outer)),
    );
    surface.coat(index, LAMP, 1, glare * 0.55 * smoothstep(0.014, 0.002, inner + 0.006 * room));
  });
}

/** Soap bubbles crowding on blue water, over a finer foam. */
export function paintBubbles(surface: Surface, seed: number): void {
  surface.each((index, x, y) => {
    const light = fractalNoise(x / 36, y / 36, seed, 2);
    surface.coat(index, WATER, 1 + 0.2 * light);
    surface.coat(index, SHALLOWS, 1, smoothstep(-0.7, 0.9, light));
  });
  LAYERS.forEach((layer, depth) => {
    const discs = packDiscs(surface.bounds, seed + depth, layer).sort((a, b) => a.x - b.x);
    discs.forEach((disc, at) => {
      paintBubble(surface, disc, findWalls(discs, at, layer.largest), layer.opacity);
    });
  });
}
