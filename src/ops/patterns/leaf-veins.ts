import { mix, smoothMin, smoothstep } from './curves.ts';
import { cellWallDistance, fractalNoise, hash, hashInt, valueNoise } from './noise.ts';
import type { Colour, Surface } from './surface.ts';

/** Material units between veins of each order, thickest first. */
const RIB_SPACING = 54;
const BRANCH_SPACING = 21;
const NET_SPACING = 11;
const MESH_SPACING = 3.9;

const BLADE: Colour = [50, 98, 34];
const YOUNG_BLADE: Colour = [100, 140, 44];
const VEIN: Colour = [184, 204, 116];
const BLIGHT: Colour = [112, 88, 34];

/** How much of a point a vein covers, given the distance from its centre line. */
function cover(distance: number, halfWidth: number): number {
  return smoothstep(halfWidth + 0.4, halfWidth * 0.3 - 0.1, distance);
}

/** A close view of a leaf: ribs, the branches that sweep away from them, and two ever finer nets between. */
export function paintLeafVeins(surface: Surface, seed: number): void {
  const angle = 0.35 + 0.5 * hash(0, 0, seed);
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  const shift = hash(1, 0, seed);
  surface.each((index, x, y) => {
    const bentX = x + 0.8 * valueNoise(x / 6, y / 6, seed + 1);
    const bentY = y + 0.8 * valueNoise(x / 6, y / 6, seed + 2);
    const along = bentX * sin - bentY * cos;
    const across = (x * cos + y * sin + 6 * valueNoise(x / 70, y / 70, seed + 3)) / RIB_SPACING + shift;
    const rib = Math.round(across);
    const fromRib = Math.abs(across - rib) * RIB_SPACING;
    const outward = fromRib / (RIB_SPACING / 2);

    const half = hashInt(rib, across > rib ? 1 : 0, seed);
    const swept = along - fromRib * (0.6 + 0.3 * outward);
    const branch = (swept + 5 * valueNoise(swept / 30, fromRib / 24, half)) / BRANCH_SPACING + hash(0, 0, half);
    const fromBranch = 0.75 * Math.abs(branch - Math.round(branch)) * BRANCH_SPACING;

    const fromNet = NET_SPACING * cellWallDistance(bentX / NET_SPACING, bentY / NET_SPACING, seed + 4);
    const fromMesh = MESH_SPACING * cellWallDistance(bentX / MESH_SPACING, bentY / MESH_SPACING, seed + 5);
    const patches = fractalNoise(x / 30, y / 30, seed + 6, 3);
    const cells = valueNoise(x * 0.9, y * 0.9, seed + 7);
    const vigour = valueNoise(x / 9, y / 9, seed + 8);

    const taper = smoothstep(1, 0.7, outward);
    const major = Math.max(cover(fromRib, 1.45), 0.85 * taper * cover(fromBranch, mix(0.8, 0.25, outward)));
    const minor = Math.max((0.58 + 0.2 * vigour) * cover(fromNet, 0.3), (0.32 + 0.12 * vigour) * cover(fromMesh, 0.16));
    const fromMajor = smoothMin(fromRib, fromBranch + 6 * (1 - taper), 3);
    const tone = 1 + 0.11 * cells + 0.07 * vigour;
    surface.coat(index, BLADE, tone);
    surface.coat(index, YOUNG_BLADE, tone, smoothstep(-0.7, 1.1, patches + 0.6 * smoothstep(4, 0, fromMajor)));
    surface.coat(index, BLIGHT, tone, 0.6 * smoothstep(1.2, 1.55, vigour + patches + 0.3 * cells));
    surface.coat(index, VEIN, 1 + 0.05 * cells, Math.max(major, minor));

    // The blade puffs up between its veins, and the thick veins stand in the furrows.
    const quilting = 1.1 * smoothstep(0, 9, fromMajor) + 0.5 * smoothstep(0, 3, fromNet) + 0.08 * fromMesh;
    surface.height[index] = quilting + 0.9 * smoothstep(2.4, 0, fromRib) + 0.25 * major + 1.5 * patches + 0.04 * cells;
    surface.gloss[index] = 0.14;
  });
}
