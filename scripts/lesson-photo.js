// node scripts/lesson-photo.js FILE.webp
// Draws the photo of the lesson "From a photo to a tile": the bricks sample with a stain, seen at a slant and lit from one side.
import sharp from 'sharp';
import { runnerImport } from 'vite';

const WALL = 560;
const SIDE = 384;
const STAIN = { x: 0.62, y: 0.4, radius: 0.055, colour: [0.2, 0.42, 0.3] };
/** How much further away the wall's right edge is than its middle, and its turn in radians. */
const SLANT = 0.3;
const TURN = 0.06;

const { module } = await runnerImport('./src/ops/patterns/index.ts');
const wall = module.drawPattern('bricks', { width: WALL, height: WALL, seed: 1, scale: 1 });

function sample(x, y, channel) {
  const at = (dx, dy) => wall[3 * ((Math.floor(y) + dy) * WALL + Math.floor(x) + dx) + channel];
  const row = (dy) => at(0, dy) + (x % 1) * (at(1, dy) - at(0, dy));
  return row(0) + (y % 1) * (row(1) - row(0));
}

const pixels = Uint8ClampedArray.from({ length: 3 * SIDE * SIDE }, (_, i) => {
  const x = (Math.floor(i / 3) % SIDE) / SIDE;
  const y = Math.floor(i / 3 / SIDE) / SIDE;
  const scale = SIDE / (1 - SLANT * (x - 0.5));
  const u = scale * (x - 0.5 + TURN * (y - 0.5)) + 0.46 * WALL;
  const v = scale * (y - 0.5 - TURN * (x - 0.5)) + WALL / 2;
  const edge = STAIN.radius * (1 + 0.2 * Math.sin(5 * Math.atan2(y - STAIN.y, x - STAIN.x)));
  const stain = 0.85 / (1 + Math.exp((Math.hypot(x - STAIN.x, y - STAIN.y) - edge) / 0.004));
  const light = 0.5 + 0.7 * Math.exp(-((x - 0.1) ** 2 + (y - 0.2) ** 2) / 0.55);
  return 255 * light * ((1 - stain) * sample(u, v, i % 3) + stain * STAIN.colour[i % 3]);
});
await sharp(pixels, { raw: { width: SIDE, height: SIDE, channels: 3 } })
  .webp({ quality: 70 })
  .toFile(process.argv[2]);
