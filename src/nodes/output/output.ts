import { defineNode } from '../../graph-runtime/define.ts';
import { toggle } from '../../graph-runtime/params.ts';
import { image } from '../support/ports.ts';

export default defineNode({
  id: 'output',
  version: 1,
  title: 'Output',
  summary: 'A finished picture, to download as a PNG.',
  help: "The command line writes it to a file named after the node's id.",
  inputs: { image: image() },
  params: {
    embedGraph: toggle({
      label: 'Include graph',
      help: 'Stores the graph and its photos in the PNG, so that anyone who has the file can open and rerun it.',
      default: true,
    }),
  },
  outputs: { image: image() },
  role: 'output',
  run: ({ image }) => ({ image }),
});
