import { papers } from '../catalog/papers.ts';
import { defineProjection } from './projection-node.ts';

export default defineProjection('pixel-histogram', {
  title: 'Pixel histogram',
  summary: "Gives the pixels the exemplar's histogram.",
  help: "Each pixel keeps its rank and takes the exemplar's value of that rank, in each principal component of colour. Alone it gives white noise of the right colours. Without it, the bands add up to colours that the exemplar does not have.",
  formula: String.raw`x \leftarrow F_e^{-1}\big(F_x(x)\big)`,
  source: papers.heeger1995,
});
