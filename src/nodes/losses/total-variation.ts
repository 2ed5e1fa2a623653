import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { choice } from '../../graph-runtime/node-api/params.ts';
import { totalVariation } from '../../ops/losses/total-variation.ts';
import { image } from '../wire-types/image/index.ts';
import { loss } from '../wire-types/loss.ts';
import { scaling } from './comparison.ts';

const PYTHON = `
def total_variation(image, form, edges, scaling):
    x = image.pixels
    require_side("Total variation needs a picture", x, 2)
    wraps_down, wraps_across = tiles_along(image.tiles if edges == "auto" else edges == "wrap")
    rows, columns = x.shape[2] - (not wraps_down), x.shape[3] - (not wraps_across)
    down, across = (x - x.roll(-1, 2))[:, :, :rows], (x - x.roll(-1, 3))[:, :, :, :columns]
    steps = [down[:, :, :, :columns] + across[:, :, :rows]] if form == "neighbour" else [down, across]
    total = sum((step.abs() if form == "l1" else step**2).sum() for step in steps)
    on_noise = {"neighbour": 1 / 2, "l2": 1 / 3, "l1": 2 / 3}[form] * sum(map(torch.numel, steps)) / len(steps)
    return Loss("Total variation", {"Total variation": total / (len(x) if scaling == "paper" else on_noise)})`;

export default defineNode({
  id: 'total-variation',
  version: 1,
  title: 'Total variation',
  summary: 'Penalises differences between neighbouring pixels, which removes grain.',
  help: 'It knows nothing of the exemplar, so too much of it blurs the texture.',
  formula: String.raw`\sum_{h,w} \left(2x_{h,w} - x_{h,w+1} - x_{h+1,w}\right)^2`,
  inputs: { image: image() },
  params: {
    form: choice({
      label: 'Form',
      help: 'Neighbour is the formula shown. L2 squares the step down and the step across apart. L1 adds their magnitudes, which spares edges.',
      options: { neighbour: 'Neighbour', l2: 'L2', l1: 'L1' },
      default: 'neighbour',
    }),
    edges: choice({
      label: 'Edges',
      help: 'Whether opposite edges count as neighbours. Automatic: only in a picture that tiles.',
      options: { auto: 'Automatic', wrap: 'Wrap', open: 'Open' },
      default: 'auto',
    }),
    scaling: scaling('makes it 1 on uniform noise of any size'),
  },
  outputs: { loss: loss() },
  differentiable: true,
  locality: () => ({ margin: 1, stride: 1 }),
  run({ image }, { form, edges, scaling }) {
    const wrap = edges === 'auto' ? image.tiles : edges === 'wrap';
    const title = 'Total variation';
    return { loss: { title, terms: [{ name: title, value: totalVariation(image.pixels, form, wrap, scaling) }] } };
  },
  pytorch: ({ image }, params, py) => py.call(py.define(PYTHON), [image], params),
});
