// A texture on a lit sphere or cube, by one ray for each pixel. Brightness stands in for relief.
import type { Picture } from '../../ops/image/bitmap.ts';

export interface Pose {
  yaw: number;
  pitch: number;
}

/** Towards the light and half-way from there to the eye, as the viewer sees them: x right, y down, z away. */
const LIGHT = [-0.5, -0.6, -0.62];
const HALFWAY = [-0.278, -0.333, -0.901];
const CUBE = 0.56;
const SPHERE = 0.94;
const RELIEF = 1.2;

/** The three axes of the solid, as the viewer sees them. */
function axesOf({ yaw, pitch }: Pose): number[][] {
  const cy = Math.cos(yaw);
  const sy = Math.sin(yaw);
  const cp = Math.cos(pitch);
  const sp = Math.sin(pitch);
  return [
    [cy, -sy * sp, sy * cp],
    [0, cp, sp],
    [-sy, -cy * sp, cy * cp],
  ];
}

/** Where a ray meets the surface: texture coordinates, then the normal and the two directions of the texture. */
type Hit = [u: number, v: number, normal: number[], across: number[], down: number[]];

function onSphere(x: number, y: number, axes: number[][]): Hit | undefined {
  const depth = 1 - (x * x + y * y) / SPHERE ** 2;
  if (depth <= 0) return undefined;
  const n = [x / SPHERE, y / SPHERE, -Math.sqrt(depth)];
  const [px, py, pz] = axes.map((axis) => axis[0] * n[0] + axis[1] * n[1] + axis[2] * n[2]);
  const ring = Math.hypot(px, pz) || 1;
  const across = n.map((_, i) => (axes[2][i] * px - axes[0][i] * pz) / ring);
  const down = n.map((value, i) => (axes[1][i] - value * py) / ring);
  // Four copies around and two from pole to pole keep the texture's proportions at the equator.
  return [
    (2 * Math.atan2(px, -pz)) / Math.PI,
    (2 * Math.asin(Math.max(-1, Math.min(1, py)))) / Math.PI,
    n,
    across,
    down,
  ];
}

function onCube(x: number, y: number, axes: number[][]): Hit | undefined {
  for (let face = 0; face < 3; face++) {
    const axis = axes[face];
    const side = -Math.sign(axis[2]);
    const z = (side * CUBE - x * axis[0] - y * axis[1]) / axis[2];
    // The four sides run the same way round, so a texture that tiles goes on over their edges.
    const across = axes[face === 0 ? 2 : 0].map((value) => value * (face === 0 ? side : -side));
    const down = axes[face === 1 ? 2 : 1];
    const [u, v] = [across, down].map((along) => (x * along[0] + y * along[1] + z * along[2]) / CUBE);
    if (Math.abs(u) <= 1 && Math.abs(v) <= 1)
      return [(u + 1) / 2, (v + 1) / 2, axis.map((value) => value * side), across, down];
  }
  return undefined;
}

export function drawSolid(
  { width, height, rgba }: Picture,
  shape: 'sphere' | 'cube',
  pose: Pose,
  side: number,
): Picture {
  const axes = axesOf(pose);
  const meet = shape === 'sphere' ? onSphere : onCube;
  const drawn = new Uint8ClampedArray(side * side * 4);
  const texel = (x: number, y: number, c: number): number => rgba[((y % height) * width + (x % width)) * 4 + c];
  for (let i = 0; i < side * side; i++) {
    const hit = meet((2 * (i % side) + 1) / side - 1, (2 * Math.floor(i / side) + 1) / side - 1, axes);
    if (!hit) continue;
    const [u, v, normal, across, down] = hit;
    const exactX = (u + 4) * width - 0.5;
    const exactY = (v + 4) * height - 0.5;
    const x = Math.floor(exactX);
    const y = Math.floor(exactY);
    const fx = exactX % 1;
    const fy = exactY % 1;
    const slopeX = (RELIEF * (texel(x + 1, y, 1) + texel(x + 1, y + 1, 1) - texel(x, y, 1) - texel(x, y + 1, 1))) / 510;
    const slopeY = (RELIEF * (texel(x, y + 1, 1) + texel(x + 1, y + 1, 1) - texel(x, y, 1) - texel(x + 1, y, 1))) / 510;
    let diffuse = 0;
    let gloss = 0;
    for (let k = 0; k < 3; k++) {
      const bumped =
        (normal[k] - slopeX * across[k] - slopeY * down[k]) / Math.sqrt(1 + slopeX * slopeX + slopeY * slopeY);
      diffuse += bumped * LIGHT[k];
      gloss += bumped * HALFWAY[k];
    }
    const shade = (0.1 + 1.1 * Math.max(0, diffuse)) ** (1 / 2.2);
    const shine = 36 * Math.max(0, gloss) ** 40;
    for (let c = 0; c < 3; c++) {
      const top = texel(x, y, c) * (1 - fx) + texel(x + 1, y, c) * fx;
      const bottom = texel(x, y + 1, c) * (1 - fx) + texel(x + 1, y + 1, c) * fx;
      drawn[4 * i + c] = (top * (1 - fy) + bottom * fy) * shade + shine;
    }
    drawn[4 * i + 3] = 255;
  }
  return { width: side, height: side, rgba: drawn };
}
