// Gallery data for each preset: its task, its approximate run time and its search keywords.

/** In the gallery's order. A task's keywords match all its presets. */
export const PRESET_TASKS = {
  photo: { title: 'Make a tiling texture from a photo', words: 'seamless tileable tile repeat wrap' },
  material: {
    title: 'Make a material, with all its maps',
    words: 'pbr maps set normal height displacement roughness occlusion ao metalness metallic albedo orm unity unreal godot blender gltf glb engine game 3d lit seamless tileable',
  },
  edit: { title: 'Retouch, combine and convert', words: 'edit' },
  generate: { title: 'Generate a new texture from a small sample', words: 'synthesize neural novel variation' },
  loss: { title: 'Build a loss', words: 'neural optimize objective research' },
  models: { title: 'Animate, or make a pattern from a model', words: 'procedural' },
  learn: { title: 'Compare methods and see how they work', words: 'learn study teach explain understand' },
};

/** At the preset's defaults, on two cores. */
export const TIMES = {
  instant: 'About a second',
  seconds: 'A few seconds',
  minute: 'Under a minute',
  minutes: 'A few minutes',
  hours: 'Hours',
};

interface Guide {
  task: keyof typeof PRESET_TASKS;
  time: keyof typeof TIMES;
  words: string;
}

const entry = (task: Guide['task'], time: Guide['time'], words: string): Guide => ({ task, time, words });

/** Within a task, in the gallery's order. */
export const PRESET_GUIDE: Record<string, Guide> = {
  texture: entry(
    'photo',
    'seconds',
    'enlarge expand extend bigger large 2k 4k 8k straighten perspective delight lighting wall floor fabric game',
  ),
  'high-resolution': entry('photo', 'minutes', 'new novel original neural large 1k 2k loss optimize coarse fine'),
  'make-tileable': entry('photo', 'seconds', 'offset borders edges hide seams lighting delight'),
  'graph-cut': entry('photo', 'instant', 'enlarge expand extend bigger copy bricks kwatra'),
  quilting: entry('photo', 'instant', 'enlarge expand extend bigger copy bricks efros freeman'),
  'patch-match': entry('photo', 'instant', 'enlarge expand extend bigger copy patchmatch'),
  'patch-sampling': entry('photo', 'instant', 'enlarge expand extend bigger copy liang'),

  material: entry('material', 'seconds', 'enlarge expand extend bigger large 2k 4k scan folder zip ambientcg poly haven substance'),
  'photo-to-material': entry('material', 'seconds', 'estimate generate convert single image bump relief delight'),
  'material-loss': entry('material', 'minute', 'new novel neural optimize triplets channels chambon'),

  inpaint: entry(
    'edit',
    'seconds',
    'remove erase delete object stain blemish heal repair retouch content-aware inpainting clone',
  ),
  'normal-map': entry('edit', 'instant', 'bump displacement depth pbr material blender unity unreal godot'),
  merge: entry('edit', 'instant', 'blend stitch composite collage transition paste'),
  'texture-mix': entry('edit', 'seconds', 'blend morph interpolate hybrid neural'),
  'texture-transfer': entry('edit', 'seconds', 'mosaic stylize restyle portrait'),
  'style-transfer': entry('edit', 'minute', 'stylize restyle painting artistic neural'),

  gram: entry('generate', 'seconds', 'seamless statistics irregular'),
  best: entry('generate', 'minute', 'seamless quality irregular'),
  'gram-vgg': entry('generate', 'minute', 'seamless objects irregular'),
  'deep-correlations': entry('generate', 'minute', 'seamless regular grid periodic bricks'),
  'quilt-then-refine': entry('generate', 'seconds', 'seamless hybrid patches'),
  'random-phase': entry('generate', 'instant', 'seamless noise grain sand paper clouds fourier'),

  'new-loss': entry('loss', 'seconds', 'own formula write term expression experiment'),
  'written-losses': entry('loss', 'minute', 'formula gram sliced wasserstein spectrum example'),
  'custom-loss': entry('loss', 'minute', 'own term expression experiment'),
  gatys: entry('loss', 'minute', 'original paper'),
  'gram-tv': entry('loss', 'minute', 'total variation denoise'),
  histogram: entry('loss', 'minute', 'risser stable'),
  'sliced-wasserstein': entry('loss', 'minute', 'optimal transport heitz'),
  spectrum: entry('loss', 'minute', 'frequency regular periodic'),
  multiscale: entry('loss', 'minute', 'multiscale resolution'),
  'portilla-simoncelli-loss': entry('loss', 'seconds', 'wavelet parametric'),

  'nca-player': entry('models', 'instant', 'animated living shader cellular'),
  nca: entry('models', 'minutes', 'animated living shader neural training'),
  'nca-large': entry('models', 'minutes', 'animated living shader neural training decoder cellular'),
  'nca-vgg': entry('models', 'hours', 'animated living shader neural training'),
  'nca-inception': entry('models', 'minutes', 'animated abstract dream cellular neural training'),
  'video-loop': entry('models', 'seconds', 'seamless animation clip movie cinemagraph'),
  'sine-network': entry('models', 'seconds', 'abstract formula siren cppn shader'),
  'feature-visualization': entry('models', 'minute', 'abstract dream deepdream neuron'),

  compare: entry('learn', 'minute', 'benchmark which choose side by side'),
  'quilting-parts': entry('learn', 'instant', 'step through rewire ingredients efros freeman'),
  'graph-cut-parts': entry('learn', 'instant', 'step through rewire ingredients kwatra'),
  'efros-leung-parts': entry('learn', 'seconds', 'step through rewire ingredients non-parametric'),
  'wei-levoy-parts': entry('learn', 'seconds', 'step through rewire ingredients non-parametric'),
  'heeger-bergen-parts': entry('learn', 'instant', 'classic projection histogram ablation'),
  'portilla-simoncelli-parts': entry('learn', 'seconds', 'wavelet steerable projection ablation'),
  'gram-layers': entry('learn', 'minute', 'sweep scales'),
  'portilla-simoncelli': entry('learn', 'seconds', 'wavelet steerable metamer perception'),
  'portilla-simoncelli-families': entry('learn', 'minute', 'ablation wavelet perception'),
  'heeger-bergen': entry('learn', 'instant', 'classic noise grain'),
  'de-bonet': entry('learn', 'instant', 'classic pyramid multiresolution'),
  'efros-leung': entry('learn', 'seconds', 'classic non-parametric markov'),
  'wei-levoy': entry('learn', 'seconds', 'classic non-parametric markov'),
  'nca-rules': entry('learn', 'minutes', 'cellular automata'),
  'nca-sweep': entry('learn', 'minutes', 'cellular automaton'),
};

/** The search keywords of a preset and of its task. */
export function searchWords(name: string): string {
  const { task, words } = PRESET_GUIDE[name];
  return `${words} ${PRESET_TASKS[task].words}`;
}
