import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { InputError } from '../../ops/errors.ts';
import { cropBitmap } from '../../ops/image/bitmap.ts';
import { toBitmap } from '../../ops/image/tensors.ts';
import { type Measures, tableOf } from '../../ops/measures/table.ts';
import { features } from '../wire-types/features.ts';
import { image } from '../wire-types/image/index.ts';
import { network } from '../wire-types/network.ts';
import { loadJudge, measurer, varietyOf } from './measuring.ts';

export default defineNode({
  id: 'measure',
  version: 1,
  title: 'Measure',
  summary: 'Scores a result against its exemplar. No one figure says that a texture is good: look at it too.',
  help: [
    'Distance compares Gram matrices, by the built-in network unless one is wired; lower is closer. It cannot see where things are, a plain copy scores best, and a Gram loss on the same network optimizes exactly this.',
    'Structure is the error of the autocorrelation: near 0 for the same regularity, near 1 for none. It sees only brightness, and on an irregular texture it is high for any new picture.',
    'Copied is the share of 8×8 blocks that stand in the exemplar within 3 levels of 255. It misses copies that are turned, scaled or blended, and counts flat areas.',
    'Seam is the step across the wrap-around over the larger of the inner steps; near 1 or below is seamless. It sees one row of pixels, not a pattern that fails to line up, and a true edge on the border raises it.',
    'Variety needs the sheet of a Sweep over the seed as the result; the other figures are then means over its cells. It is 1 less the best correlation between cells at any shift, so 0 is one picture, shifted or not. It cannot tell good variety from noise.',
  ].join('\n'),
  formula: String.raw`d = \operatorname*{mean}_l \frac{\lVert G_l - \hat G_l \rVert}{\lVert \hat G_l \rVert}`,
  inputs: { exemplar: image('Exemplar'), image: image('Result'), network: optional(network()) },
  params: {},
  outputs: { measures: features('Measures') },
  load: ({ network }, _, context) => loadJudge(network, context),
  async run({ exemplar, image }, _, { loaded }, task) {
    const measure = measurer(await toBitmap(exemplar), loaded, task);
    const whole = await toBitmap(image);
    const cells =
      image.sheet?.width === whole.width && image.sheet.height === whole.height ? image.sheet.cells : undefined;
    const pictures = cells?.map((cell) => cropBitmap(whole, cell)) ?? [whole];
    if (pictures.some(({ width, height }) => width !== pictures[0].width || height !== pictures[0].height))
      throw new InputError('The cells of the sheet differ in size, so their variety cannot be measured.');
    const measures: Measures = {};
    for (const picture of pictures)
      for (const [name, value] of Object.entries(await measure(picture)))
        measures[name] = (measures[name] ?? 0) + value / pictures.length;
    if (pictures.length > 1) measures.variety = await varietyOf(pictures);
    return { measures: tableOf([{ label: 'result', measures }]) };
  },
});
