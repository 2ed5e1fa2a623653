import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { choice, number, seed } from '../../graph-runtime/node-api/params.ts';
import { toImage } from '../../ops/image/tensors.ts';
import { drawPattern } from '../../ops/patterns/index.ts';
import { image } from '../wire-types/image/index.ts';
import { size } from '../wire-types/image/params.ts';
import { PATTERN_LABELS } from './samples.ts';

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
