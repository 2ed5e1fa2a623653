import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { normalsFromHeight } from '../../ops/materials/estimates/normals.ts';
import { edgesOf } from '../../ops/values.ts';
import { borders, withBorders } from '../image/borders.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { checkedDepth, depth, heightOf, materialMap } from './relief.ts';

export default defineNode({
  id: 'normal-from-height',
  version: 1,
  title: 'Normal from height',
  summary: "Gives a material's normal map from its height, at a depth that is wired in.",
  help: 'From an estimated height it is an estimate too. Depth is how many pixels white stands above black: wire the same one here and to Occlusion from height, and the three maps describe one surface. The normals are those of Normal map, with green up.',
  formula: String.raw`n \propto (-d\,\partial_x h,\ -d\,\partial_y h,\ 1)`,
  inputs: { image: multichannel('Height'), depth: depth() },
  params: { borders: borders() },
  outputs: { image: image('Normal') },
  onCpu: true,
  cheap: true,
  async run({ image, depth }, { borders }, context) {
    const height = await withBorders(heightOf(image), borders, context);
    const pixels = normalsFromHeight(height.pixels, checkedDepth(depth), edgesOf(height));
    return { image: materialMap('normal', pixels, height) };
  },
});
