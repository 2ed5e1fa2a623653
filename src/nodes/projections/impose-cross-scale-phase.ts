import { papers } from '../catalog/papers.ts';
import { defineProjection } from './projection-node.ts';

export default defineProjection('cross-scale-phase', {
  title: 'Cross-scale phase',
  summary: "Imposes how each band's phase goes with that of the next coarser.",
  help: "The coarser band's phase is doubled, so that both turn at one rate, and the real parts get the exemplar's products with it. That tells a line from an edge, and a lit side from a shaded one. Without it, relief looks flat.",
  formula: String.raw`\Big\langle \operatorname{Re} b_{s,k} \cdot \frac{b_{s+1,l}^2}{|b_{s+1,l}|} \Big\rangle`,
  source: papers.portilla2000,
});
