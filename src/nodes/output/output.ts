import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { choice, integer, toggle } from '../../graph-runtime/node-api/params.ts';
import { mapNames, withMap } from '../../ops/image/channels.ts';
import { asMapOver } from '../image/map-choice.ts';
import { DEFAULT_QUALITY, PICTURE_FORMATS } from '../wire-types/image/formats.ts';
import { image, multichannel } from '../wire-types/image/index.ts';

export default defineNode({
  id: 'output',
  version: 1,
  title: 'Output',
  summary: 'A finished picture, to download.',
  help: "The command line writes it to a file named after the node's id. All formats but JPEG keep the image's alpha, or the one wired to Alpha.",
  inputs: { image: multichannel(), alpha: optional(image('Alpha')) },
  params: {
    format: choice({
      label: 'Format',
      help: 'PNG loses nothing, and 16 bits suit height maps. JPEG and WebP are smaller, but can show a faint seam. TGA has 8 bits. EXR has floats: colour in linear light, and other maps as they are. EXR as data converts nothing.',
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
      help: 'On the command line, stores the graph and its photos in the PNG, so that anyone who has the file can rerun it. The editor does so only when asked at the download.',
      default: true,
      when: { format: ['png', 'png16'] },
    }),
  },
  outputs: { image: image() },
  role: 'output',
  cheap: true,
  run({ image: given, alpha }, { format }, context) {
    const image = alpha ? withMap(given, asMapOver(alpha, given, 'alpha', 'alpha', context)) : given;
    const left = mapNames(image)
      .slice(1)
      .filter((name) => name !== 'alpha' || format === 'jpeg');
    if (left.length > 0)
      context.note(`The file cannot hold the image's ${left.join(', ')}. Save each through Pick map.`);
    return { image };
  },
});
