import { defineNode } from '../../graph-runtime/define.ts';
import { choice, number } from '../../graph-runtime/params.ts';
import { toImage } from '../../ops/image/tensors.ts';
import { drawPattern } from '../../ops/patterns/index.ts';
import { PATTERN_LABELS, seed, size } from '../support/params.ts';
import { image } from '../support/ports.ts';

export default defineNode({
  id: 'pattern',
  version: 1,
  title: 'Pattern',
  summary: 'Draws the built-in samples at any size and scale.',
  help: 'Like photographs, they are shaded and irregular, and they do not tile.',
  inputs: {},
  params: {
    pattern: choice({
      label: 'Pattern',
      help: 'The material to draw.',
      options: PATTERN_LABELS,
      default: 'pebbles',
      main: true,
    }),
    ...size(128, 1024),
    scale: number({
      label: 'Scale',
      help: 'How large the stones, bricks or threads are.',
      default: 1,
      min: 0.25,
      max: 4,
      logarithmic: true,
    }),
    seed: seed(),
  },
  outputs: { image: image() },
  run: (_, { pattern, ...options }) => ({ image: toImage({ ...options, data: drawPattern(pattern, options) }, false) }),
});
