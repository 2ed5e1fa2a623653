// npm run start-pictures
// Makes the start page's sample photo from a built-in pattern, and the texture that the `texture` preset makes of it.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import sharp from 'sharp';

const [OUT, PAGE] = ['out/start-pictures', 'src/ui/start'];
const [WIDTH, HEIGHT] = [960, 720];

const texloom = (...words) =>
  execFileSync(process.execPath, ['dist/cli/texloom.js', 'run', ...words, '--out', OUT], { stdio: 'pipe' });

/** Light from the upper left that falls off towards the far corner, as from a window. */
function lighting() {
  const levels = Uint8Array.from({ length: WIDTH * HEIGHT }, (_, i) => {
    const distance = Math.hypot((i % WIDTH) / WIDTH - 0.3, Math.floor(i / WIDTH) / HEIGHT - 0.25);
    return 255 / (1 + 0.8 * distance ** 2);
  });
  return { input: Buffer.from(levels), raw: { width: WIDTH, height: HEIGHT, channels: 1 }, blend: 'multiply' };
}

mkdirSync(OUT, { recursive: true });
const nodes = [
  { id: 'pattern', type: 'pattern', params: { pattern: 'pebbles', width: WIDTH, height: HEIGHT, scale: 2.5 } },
  { id: 'drawn', type: 'output', inputs: { image: { node: 'pattern', port: 'image' } } },
];
writeFileSync(`${OUT}/drawn.texloom.json`, JSON.stringify({ format: 'texloom', version: 1, nodes }));
texloom(`${OUT}/drawn.texloom.json`);
await sharp(`${OUT}/drawn.png`)
  .composite([lighting()])
  .removeAlpha()
  .webp({ quality: 75 })
  .toFile(`${PAGE}/sample-photo.webp`);
texloom('texture', '--input', `exemplar=${PAGE}/sample-photo.webp`);
await sharp(`${OUT}/result.png`).resize(384).webp({ quality: 75 }).toFile(`${PAGE}/sample-texture.webp`);
