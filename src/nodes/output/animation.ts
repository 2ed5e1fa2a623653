import { defineNode } from '../../graph-runtime/define.ts';
import { integer } from '../../graph-runtime/params.ts';
import { DEFAULT_RATE } from '../export-file.ts';
import { frames } from '../support/ports.ts';

export default defineNode({
  id: 'animation',
  version: 1,
  title: 'Animation',
  summary: "A sequence of frames, such as an Optimizer's timeline, to download as a GIF.",
  help: "The command line writes it to a file named after the node's id. A GIF has at most 255 colours.",
  inputs: { frames: frames() },
  params: {
    rate: integer({
      label: 'Frame rate',
      help: 'Frames a second.',
      default: DEFAULT_RATE,
      min: 1,
      max: 50,
      main: true,
    }),
  },
  outputs: { frames: frames() },
  role: 'output',
  run: ({ frames }, { rate }) => ({ frames: { ...frames, rate } }),
});
