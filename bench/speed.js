// npm run bench -- [SECTION]... [--threads N] [--rounds N]
// Prints Markdown tables. Rivals take turns within each round, so that a busy machine slows all alike.
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import sharp from 'sharp';
import { measureEditor } from './editor.js';
import { firstPicture } from './first-picture.js';
import { pytorch, torchAutomaton, torchGram, torchStep } from './pytorch.js';
import { blurChain, command, gmic, hasGmic, inChromium, inNode } from './runners.js';
import { median, SHARED } from './support.js';

const options = { threads: { type: 'string', default: '2' }, rounds: { type: 'string', default: '3' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const [threads, rounds] = [values.threads, values.rounds].map(Number);

const time = ({ ms }) => (ms < 2000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`);
const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;
const cell = (run) => (run ? `${time(run)}, ${megabytes(run.processBytes ?? run.wasmBytes)}` : 'not run');
const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);

function table(title, ...heads) {
  console.log(`\n### ${title}\n`);
  row(...heads);
  row(...heads.map(() => '---'));
}

/** Each rival's last run, with its median time over the rounds. A rival that is `false` is not run. */
async function race(rivals, count = rounds) {
  const runs = rivals.map(() => []);
  for (let round = 0; round < count; round++)
    for (const [i, rival] of rivals.entries()) if (rival) runs[i].push(await rival());
  return runs.map((all) => all.length > 0 && { ...all.at(-1), ms: median(all.map(({ ms }) => ms)) });
}

const both = (job) => [() => inNode({ ...job, threads }), () => inChromium({ ...job, threads })];

function shares(title, { profile }) {
  const largest = Object.entries(profile).filter(([, share]) => share >= 0.015);
  row(title, largest.map(([name, share]) => `${name} ${Math.round(100 * share)}%`).join(', '));
}

const photoAt = (name) => resolve(SHARED, 'photos', name);
const ratio = (run, rival) => (rival ? `${(run.ms / rival.ms).toFixed(2)}×` : '');

/** G'MIC is given the photo already reduced, where Texloom's time includes reducing it. */
async function atScaleFor(name, size) {
  const { width, height } = await sharp(photoAt(name)).metadata();
  if (Math.min(width, height) <= size) return photoAt(name);
  const path = resolve('out/bench/scaled.jpg');
  mkdirSync('out/bench', { recursive: true });
  await sharp(photoAt(name)).resize(size, size, { fit: 'outside' }).jpeg({ quality: 95 }).toFile(path);
  return path;
}

const stepRepeats = (size) => (size > 256 ? 3 : 7);

const SECTIONS = {
  async pytorch() {
    if (!pytorch()) return console.log('\nPyTorch is not installed. Install micromamba, or set TEXLOOM_PYTHON.');
    table(`Beside PyTorch ${pytorch().version}`, 'Work', 'Node', 'Chromium', 'PyTorch', 'Its fastest form');
    const compare = async (title, [inNodeOnce, inChromiumOnce], torch, count) => {
      const [node, rival, chromium] = await race([inNodeOnce, torch, inChromiumOnce], count);
      const ours = [node, chromium].map((run) => (run ? `${time(run)} (${ratio(run, rival)})` : ''));
      row(title, ...ours, time(rival), rival.form.join(', '));
    };
    for (const size of [128, 256, 512]) {
      const repeats = stepRepeats(size);
      const ours = both({ work: 'step', model: 'vgg19', size, repeats });
      await compare(`A VGG-19 step, ${size} px`, ours, torchStep(size, repeats, threads), size > 256 ? 1 : rounds);
    }
    const gram = () => command('gram', '128/pebbles.png', 128, threads);
    const loaded = () => inNode({ work: 'preset', name: 'gram', threads });
    const [inside, rival, whole] = await race([loaded, torchGram(threads), gram]);
    for (const [title, run] of Object.entries({ '`gram`': inside, '`gram`, with our start-up': whole }))
      row(title, `${time(run)} (${ratio(run, rival)})`, '', time(rival), rival.form.join(', '));
    await compare('A training step of `nca`', [both({ work: 'training' })[0], false], torchAutomaton(threads));
  },

  blocks() {
    table('Losses on large pictures, whole process', 'Work', 'Time and memory');
    const weights = ['--weights', join(SHARED, 'weights')];
    const gram = command('gram', '128/pebbles.png', 128, threads);
    const high = command('high-resolution', photoAt('knit-flash.jpg'), 1024, threads);
    row('`high-resolution` from 12 megapixels', `${cell(high)} (${ratio(high, gram)} \`gram\`)`);
    row('`gram`, 4096 px, 2 steps', cell(command('gram', '128/pebbles.png', 4096, threads, '--set', 'steps=2')));
    row(
      '`gatys`, 2048 px, 2 steps',
      cell(command('gatys', '128/pebbles.png', 2048, threads, '--set', 'steps=2', ...weights)),
    );
  },

  async texture() {
    table('`texture` at 1024 px, whole process', 'Photo', 'Texloom', "G'MIC", 'Ratio');
    const ratios = [];
    for (const name of readdirSync(join(SHARED, 'photos')).filter((file) => /\.(jpg|png|webp)$/.test(file))) {
      const scaled = await atScaleFor(name, 1024);
      const [run, rival] = await race([
        () => command('texture', photoAt(name), 1024, threads),
        hasGmic && (() => gmic(scaled, 1024)),
      ]);
      if (rival) ratios.push(run.ms / rival.ms);
      row(name, cell(run), rival ? time(rival) : 'not run', ratio(run, rival));
    }
    if (hasGmic) row('median', '', '', `${median(ratios).toFixed(2)}×`);
  },

  async large() {
    const sizes = [1024, 4096, 8192];
    table('`texture` from 12 megapixels, whole process', 'Photo', ...sizes.map((size) => `${size} px`));
    for (const name of ['granite-flash.jpg', 'wood-flash.jpg']) {
      const runs = await race(sizes.map((size) => () => command('texture', photoAt(name), size, threads)));
      row(name, ...runs.map((run, i) => (i === 0 ? cell(run) : `${cell(run)} (${ratio(run, runs[0])})`)));
    }
  },

  chain() {
    table('Blurs in a row, whole process', 'Chain', 'Without a cache', 'With an empty cache');
    for (const [count, side] of [
      [80, 1024],
      [800, 1024],
      [8, 8192],
    ])
      row(`${count} at ${side} px`, ...[false, true].map((cached) => cell(blurChain(count, side, threads, cached))));
  },

  async step() {
    table(
      'One VGG-19 step',
      'Size',
      'Texloom, Node',
      'Texloom, Chromium',
      'PyTorch',
      'TensorFlow.js wasm, Node',
      'TensorFlow.js wasm, Chromium',
    );
    for (const size of [128, 256, 512]) {
      const ours = both({ work: 'step', model: 'vgg19', size, repeats: stepRepeats(size) });
      const quick = await race([...ours, torchStep(size, stepRepeats(size), threads)], size > 256 ? 1 : rounds);
      const plain = await race(both({ work: 'plainStep', size, repeats: size > 128 ? 1 : 3 }), 1);
      row(`${size} px`, ...[...quick, ...plain].map(cell));
    }
  },

  async presets() {
    table('Whole presets', 'Preset', 'Node', 'Chromium', 'PyTorch');
    const preset = (name, controls) => both({ work: 'preset', name, controls });
    row('`gram`, 200 evaluations at 128 px', ...(await race([...preset('gram'), torchGram(threads)])).map(cell));
    const others = [
      ['`gram-tv`, 300 steps at 110 px', 'gram-tv'],
      ['`gram-vgg`, 200 evaluations at 128 px', 'gram-vgg'],
      ['`gram-vgg`, 25 evaluations at 512 px', 'gram-vgg', { size: 512, exemplarSize: 512, steps: 25 }],
    ];
    for (const [title, ...job] of others) row(title, ...(await race([...preset(...job), false], 1)).map(cell));
  },

  async losses() {
    table('A step of `gram-vgg` with a correlation term on pool2', 'Padding', 'Without', 'With', 'Added');
    for (const tile of [true, false]) {
      const stepWith = (correlation) => () => inNode({ work: 'correlation', correlation, tile, repeats: 21, threads });
      const [without, added] = await race([stepWith(false), stepWith(true)]);
      row(
        tile ? 'tiling' : 'not tiling',
        time(without),
        time(added),
        `${Math.round(100 * (added.ms / without.ms - 1))}%`,
      );
    }
    table('The loss presets, 40 steps in Node', 'Preset', 'A step', 'Outside kernels');
    for (const name of [
      'gatys',
      'deep-correlations',
      'sliced-wasserstein',
      'histogram',
      'spectrum',
      'multiscale',
      'style-transfer',
      'texture-mix',
      'custom-loss',
      'best',
    ]) {
      const { ms, profile } = inNode({ work: 'preset', name, controls: { steps: 40 }, threads });
      row(`\`${name}\``, time({ ms: ms / 40 }), `${Math.round(100 * profile['outside kernels'])}%`);
    }
  },

  async patches() {
    const presets = ['quilting', 'graph-cut', 'patch-match'];
    table('From 256 px to 1024 px, whole process', 'Photo', ...presets.map((name) => `\`${name}\``), "G'MIC");
    for (const name of ['peppers', 'bricks', 'gravel']) {
      const photo = `full/${name}.png`;
      const runs = await race([
        ...presets.map((preset) => () => command(preset, photo, 1024, threads)),
        hasGmic && (() => gmic(photo, 1024)),
      ]);
      const rival = runs.at(-1);
      row(
        name,
        ...runs.map((run) =>
          !run ? 'not run' : rival && run !== rival ? `${time(run)} (${(run.ms / rival.ms).toFixed(2)}×)` : time(run),
        ),
      );
    }
    table('From 128 px to 256 px, whole process', 'Photo', '`efros-leung`', '`wei-levoy`');
    for (const name of ['peppers', 'bricks', 'gravel'])
      row(
        name,
        ...['efros-leung', 'wei-levoy'].map((preset) => time(command(preset, `128/${name}.png`, 256, threads))),
      );
    table('Large quilts of peppers, whole process', 'Size', 'Time and memory');
    for (const size of [1024, 2048, 4096])
      row(`${size} px`, cell(command('quilting', 'full/peppers.png', size, threads)));
  },

  /** On one thread, since idle helpers spin and would count. */
  async parts() {
    table('Closed presets and their parts, CPU time on one thread', 'Preset', 'Size', 'Closed', 'In parts', 'Ratio');
    for (const [name, size] of Object.entries({
      quilting: 512,
      'graph-cut': 256,
      'efros-leung': 96,
      'wei-levoy': 96,
    })) {
      const [closed, open] = await race(
        [name, `${name}-parts`].map((preset) => () => ({
          ms: inNode({ work: 'preset', name: preset, controls: { size }, threads: 1 }).cpuMs,
        })),
      );
      row(`\`${name}\``, `${size} px`, time(closed), time(open), ratio(open, closed));
    }
  },

  parametric() {
    table('50 rounds of `portilla-simoncelli` at 256 px, whole process', 'Photo', 'Time and memory');
    for (const [photo, kind] of [
      ['reptile', 'grey'],
      ['peppers', 'colour'],
    ])
      row(
        `${photo}, ${kind}`,
        cell(command('portilla-simoncelli', `full/${photo}.png`, 256, threads, '--set', 'exemplarSize=256')),
      );
  },

  async automata() {
    table('Automata', 'Work', 'Node', 'Chromium', 'PyTorch');
    const steps = await race([...both({ work: 'training' }), torchAutomaton(threads)]);
    row('A training step of `nca`', ...steps.map(cell));
    const updates = await race(both({ work: 'playing', size: 128, repeats: 300 }));
    row('The player at 128 px', ...updates.map(({ ms }) => `${Math.round(1000 / ms)} updates a second`), '');
  },

  async editor() {
    const { scriptBytes, idle, still, solving, close } = await measureEditor();
    const frames = (run) => `${run.median.toFixed(1)} ms; 95% within ${run.slow.toFixed(1)} ms`;
    table('The editor', 'What', 'Measured');
    row('A frame while dragging among 300 nodes, all in view', frames(still));
    row('The same while a solver runs', frames(solving));
    row('The same, zoomed in to read them', frames(close));
    row('Renders and changes to the page in 3 idle seconds', idle);
    row("The first screen's script, gzipped, without the worker", `${Math.round(scriptBytes / 1000)} kB`);
  },

  async drop() {
    table('From a drop on the start page to a 1024 px texture, in Chromium', 'Photo', 'First picture', 'Finished');
    for (const photo of [
      'bricks.jpg',
      'ivy-wall.jpg',
      'plate-perspective.jpg',
      'granite-flash.jpg',
      'wood-flash.jpg',
    ]) {
      const runs = [];
      for (let round = 0; round < rounds; round++) runs.push(await firstPicture(photo, threads));
      row(photo, ...['ms', 'finishedMs'].map((name) => time({ ms: median(runs.map((run) => run[name])) })));
    }
  },

  kernels() {
    table('Where the time goes, in Node', 'Work', 'Kernels');
    for (const size of [128, 256])
      shares(`VGG-19 step, ${size} px`, inNode({ work: 'step', model: 'vgg19', size, repeats: 9, threads }));
    shares('`gram`', inNode({ work: 'preset', name: 'gram', threads }));
    shares('A training step of `nca`', inNode({ work: 'training', threads }));
  },
};

const unknown = positionals.find((name) => !Object.hasOwn(SECTIONS, name));
if (unknown) throw new Error(`There is no section "${unknown}". There are: ${Object.keys(SECTIONS).join(', ')}.`);
if (!existsSync(SHARED)) throw new Error(`The reference data is not at ${SHARED}. Set TEXLOOM_SHARED.`);
const sections = positionals.length > 0 ? positionals : Object.keys(SECTIONS);
const needsTorch = sections.some((name) => ['pytorch', 'step', 'presets', 'automata'].includes(name));
const torch = needsTorch ? `, PyTorch ${pytorch() ? pytorch().version : 'not installed'}` : '';
console.log(`${cpus()[0].model}, ${threads} threads, Node ${process.version}${torch}`);
for (const name of sections) await SECTIONS[name]();
