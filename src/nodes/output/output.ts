import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { choice, integer, toggle } from '../../graph-runtime/node-api/params.ts';
import { DEFAULT_QUALITY, PICTURE_FORMATS } from '../wire-types/image/formats.ts';
import { image } from '../wire-types/image/index.ts';

export default defineNode({
  id: 'output',
  version: 1,
  title: 'Output',
  summary: 'A finished picture, to download.',
  help: "The command line writes it to a file named after the node's id.",
  inputs: { image: image() },
  params: {
    format: choice({
      label: 'Format',
      help: 'PNG loses nothing, and 16 bits suit height maps. JPEG and WebP are smaller, but can show a faint seam.',
      options: PICTURE_FORMATS,
      default: 'png',
    }),
    quality: integer({
      label: 'Quality',
      help: 'Higher keeps more detail, in a larger file.',
      default: DEFAULT_QUALITY,
      min: 1,
      max: 100,
      when: { format: ['jpeg', 'webp'] },
    }),
    embedGraph: toggle({
      label: 'Include graph',
      help: 'Stores the graph and its photos in the PNG, so that anyone who has the file can open and rerun it.',
      default: true,
      when: { format: ['png', 'png16'] },
    }),
  },
  outputs: { image: image() },
  role: 'output',
  cheap: true,
  run: ({ image }) => ({ image }),
});
