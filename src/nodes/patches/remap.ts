import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { choice } from '../../graph-runtime/node-api/params.ts';
import { changeEachMap } from '../../ops/image/channels.ts';
import { toBitmap, toImage } from '../../ops/image/tensors.ts';
import { remap } from '../../ops/patches/source-map.ts';
import { contentOf } from '../photo/field-reading.ts';
import { image, multichannel } from '../wire-types/image/index.ts';

export default defineNode({
  id: 'remap',
  version: 1,
  title: 'Remap',
  summary:
    'Rearranges another picture of the same surface as the exemplar was, so that normal and roughness maps follow the colour.',
  help: "In a source map, red and green say where each pixel came from, as shares of the exemplar's width and height, and blue how it was turned. The result has the map's size. Its seams are not blended.",
  inputs: { image: multichannel(), map: image('Source map') },
  params: {
    content: choice({
      label: 'Content',
      help: 'Normals are turned along with mirrored and rotated patches.',
      options: { colours: 'Colours or values', 'normals-up': 'Normals, OpenGL', 'normals-down': 'Normals, DirectX' },
      default: 'colours',
      main: true,
    }),
  },
  outputs: { image: image() },
  async run({ image, map: sourceMap }, { content }) {
    const sources = await toBitmap(sourceMap);
    const remapped = await changeEachMap(image, async (map, index) =>
      toImage(remap(await toBitmap(map), sources, contentOf(map, index, content)), sourceMap.tiles),
    );
    return { image: remapped };
  },
});
