import { choice, type ChoiceParam } from '../../graph-runtime/node-api/params.ts';
import { toImage } from '../../ops/image/tensors.ts';
import { drawPattern, type PatternName } from '../../ops/patterns/index.ts';
import type { Image } from '../../ops/values.ts';

export const PATTERN_LABELS: Record<PatternName, string> = {
  pebbles: 'Pebbles',
  bricks: 'Bricks',
  weave: 'Weave',
  'leaf-veins': 'Leaf veins',
  bubbles: 'Bubbles',
  checkerboard: 'Checkerboard',
};

export const SAMPLE_SIZE = 256;

export function sample(): ChoiceParam<PatternName> {
  return choice({
    label: 'Sample',
    help: 'The built-in picture to use.',
    options: PATTERN_LABELS,
    default: 'pebbles',
    when: { file: [null] },
    main: true,
  });
}

export function drawSample(name: PatternName, maxSize: number): Image {
  const size = { width: Math.min(maxSize, SAMPLE_SIZE), height: Math.min(maxSize, SAMPLE_SIZE) };
  return toImage({ ...size, data: drawPattern(name, { ...size, seed: 1, scale: 1 }) }, false);
}
