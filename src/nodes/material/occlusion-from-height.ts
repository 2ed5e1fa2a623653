import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { number } from '../../graph-runtime/node-api/params.ts';
import { occlusionFromHeight } from '../../ops/materials/estimates/occlusion.ts';
import { edgesOf } from '../../ops/values.ts';
import { borders, withBorders } from '../image/borders.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { checkedDepth, depth, heightOf, materialMap } from './relief.ts';

export default defineNode({
  id: 'occlusion-from-height',
  version: 1,
  title: 'Occlusion from height',
  summary: 'Darkens the hollows of a height map, by how much of the sky each pixel sees.',
  help: 'From an estimated height it is an estimate too. In eight directions it finds the tangent t of the horizon, up to four depths away. Depth is how many pixels white stands above black. White is open.',
  formula: String.raw`o = \operatorname*{mean}_{u} \frac{1}{1 + t_u^2}, \quad t_u = \max\left(0,\ \max_r d\,\frac{h(x + r u) - h(x)}{r}\right)`,
  inputs: { image: multichannel('Height'), depth: depth() },
  params: {
    strength: number({
      label: 'Strength',
      help: 'Multiplies the darkening. 1 is what the relief gives, and 2 is like the maps of scanned materials.',
      default: 2,
      min: 0,
      max: 8,
      slider: [0, 4],
      main: true,
    }),
    borders: borders(),
  },
  outputs: { image: image('Occlusion') },
  onCpu: true,
  cheap: true,
  async run({ image, depth }, { strength, borders }, context) {
    const height = await withBorders(heightOf(image), borders, context);
    const pixels = occlusionFromHeight(height.pixels, checkedDepth(depth), strength, edgesOf(height));
    return { image: materialMap('occlusion', pixels, height) };
  },
});
