import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { number } from '../../graph-runtime/node-api/params.ts';
import { frames } from '../wire-types/frames.ts';

export default defineNode({
  id: 'animation',
  version: 1,
  title: 'Animation',
  summary: "A sequence of frames, such as a loop or an Optimizer's timeline, to download as a GIF.",
  help: "The command line writes it to a file named after the node's id. A GIF has at most 255 colours.",
  inputs: { frames: frames() },
  params: {
    speed: number({
      label: 'Speed',
      help: 'Multiplies the frame rate, up to 50 frames a second.',
      default: 1,
      min: 0.1,
      max: 10,
      logarithmic: true,
      main: true,
    }),
  },
  outputs: { frames: frames() },
  role: 'output',
  run: ({ frames }, { speed }) => ({ frames: { ...frames, rate: Math.min(50, frames.rate * speed) } }),
});
