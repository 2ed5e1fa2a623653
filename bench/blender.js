// node bench/blender.js [SET]...
// Exports a drawn bump and each given set untouched, and renders both the .glb and the Blender zip with Cycles. It needs
// `blender` on the path, with NumPy. The renders go to out/blender, and the bump must be lit from the top left.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { unzipSync } from 'fflate';
import sharp from 'sharp';

const FOLDER = 'out/blender';
/** In pixels, at the size of the render. It is away from the middle, so that a mirrored picture fails. */
const BUMP = { side: 256, x: 90, y: 100, radius: 30 };

async function drawBump(folder) {
  const { side, radius } = BUMP;
  const height = (x, y) => radius * Math.exp(-((x - BUMP.x) ** 2 + (y - BUMP.y) ** 2) / (2 * radius ** 2));
  const normals = Uint8ClampedArray.from({ length: side * side * 3 }, (_, i) => {
    const [x, y] = [Math.floor(i / 3) % side, Math.floor(i / 3 / side)];
    const vector = [height(x - 1, y) - height(x + 1, y), height(x, y + 1) - height(x, y - 1), 2];
    return 127.5 * (vector[i % 3] / Math.hypot(...vector) + 1);
  });
  const raw = { width: side, height: side, channels: 3 };
  mkdirSync(folder, { recursive: true });
  await sharp(normals, { raw }).toFile(join(folder, 'bump_NormalGL.png'));
  await sharp({ create: { ...raw, background: '#c8b89c' } }).toFile(join(folder, 'bump_Color.png'));
}

/** The paths of its .glb and of its unpacked zip. */
function exportSet(set, graph) {
  const out = join(FOLDER, basename(set));
  const flags = ['--input', `exemplar=${set}`, '--out', out, '--no-cache'];
  execFileSync(process.execPath, ['dist/cli/texloom.js', 'run', graph, ...flags], { stdio: 'pipe' });
  const zip = readdirSync(out).find((name) => name.endsWith('.zip'));
  mkdirSync(join(out, 'zip'));
  for (const [name, bytes] of Object.entries(unzipSync(readFileSync(join(out, zip)))))
    writeFileSync(join(out, 'zip', name), bytes);
  return [join(out, 'material.glb'), join(out, 'zip')];
}

rmSync(FOLDER, { recursive: true, force: true });
const bump = join(FOLDER, 'drawn', 'bump');
await drawBump(bump);
const node = (id, type, params, inputs) => ({ id, type, version: 1, position: [0, 0], params, inputs });
const nodes = [
  node('exemplar', 'material', {}, {}),
  node('result', 'material-output', { engine: 'blender' }, { image: { node: 'exemplar', port: 'image' } }),
];
const graph = join(FOLDER, 'untouched.texloom.json');
writeFileSync(graph, JSON.stringify({ format: 'texloom', version: 1, title: 'Untouched', controls: [], nodes }));
const paths = [bump, ...process.argv.slice(2)].flatMap((set) => exportSet(set, graph));
const flags = ['--background', '--factory-startup', '--python-exit-code', '1', '--python', 'bench/blender-render.py'];
const log = execFileSync('blender', [...flags, '--', ...paths], { encoding: 'utf8' });
console.log(log.match(/^(Blender \d|wired:).*/gm).join('\n'));

for (const path of paths.slice(0, 2)) {
  const grey = await sharp(`${path}.png`).greyscale().raw().toBuffer();
  const at = (right, down) => grey[(BUMP.y + down * BUMP.radius) * BUMP.side + BUMP.x + right * BUMP.radius];
  const [left, right, top, bottom] = [at(-1, 0), at(1, 0), at(0, -1), at(0, 1)];
  console.log(`${path}.png: left ${left}, right ${right}, top ${top}, bottom ${bottom}`);
  if (left <= right || top <= bottom) process.exitCode = 1;
}
