import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { number, seed } from '../../graph-runtime/node-api/params.ts';
import { assertFitsInMemory } from '../../ops/backends/memory.ts';
import { changeEachMap } from '../../ops/image/channels.ts';
import { shuffledPixels } from '../../ops/image/noise.ts';
import { toBitmap, toImage } from '../../ops/image/tensors.ts';
import { Random } from '../../ops/random.ts';
import { multichannel } from '../wire-types/image/index.ts';
import { size } from '../wire-types/image/params.ts';

const PYTHON = `
def material_noise(image, width, height, contrast, seed):
    """Every map is shuffled in the same way."""
    maps = {
        name: shuffled_pixels(Image(x), width, height, contrast, seed).pixels[:, : x.shape[1]]
        for name, x in split_maps(image).items()
    }
    return join_maps(maps, True)`;

export default defineNode({
  id: 'material-noise',
  version: 1,
  title: 'Material noise',
  summary: "A material's pixels in random order, with all their maps, for the Optimizer to start from.",
  help: "Each pixel keeps its colour, normal, height and other values together. It tiles. Set the Optimizer's Channels to All.",
  inputs: { image: multichannel('Material') },
  params: {
    ...size(128),
    contrast: number({ label: 'Contrast', help: "Scales each channel's distance from its mean.", default: 0.5, min: 0, max: 2 }),
    seed: seed(),
  },
  outputs: { image: multichannel() },
  async run({ image }, { width, height, contrast, seed }) {
    // The maps, and the image that joins them.
    assertFitsInMemory([{ fixed: 0, perPixel: 8 * image.pixels.shape[3] }], height, width);
    const noise = await changeEachMap(image, async (map) =>
      toImage(shuffledPixels(await toBitmap(map), width, height, contrast, Random.seeded(seed)), true),
    );
    return { image: noise };
  },
  pytorch: ({ image }, params, py) => py.call(py.define(PYTHON), [image], params),
});
