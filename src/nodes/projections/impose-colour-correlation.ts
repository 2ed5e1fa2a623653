import { papers } from '../catalog/papers.ts';
import { defineProjection } from './projection-node.ts';

export default defineProjection('colour-correlation', {
  title: 'Colour correlation',
  summary: 'Imposes how the colour components go together in the bands of each scale.',
  help: "The real parts of a scale's bands, and the low residual, are mixed until their products with each other are the exemplar's. That ties changes of hue to those of brightness. Next to Cross-scale phase, in either order, the two are solved as one. It does nothing to a grey picture.",
  formula: String.raw`\langle \operatorname{Re} b_{s,k}^{c} \cdot \operatorname{Re} b_{s,l}^{c'} \rangle`,
  source: papers.portilla2000,
  departures: 'The paper is of grey pictures, and has no such step.',
});
