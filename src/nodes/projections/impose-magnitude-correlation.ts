import { papers } from '../catalog/papers.ts';
import { defineProjection } from './projection-node.ts';

export default defineProjection('magnitude-correlation', {
  title: 'Magnitude correlation',
  summary: 'Imposes how the strengths of bands go together across orientations and scales.',
  help: "On each scale the bands' magnitudes are mixed until their covariances with each other and with the coarser scale's are the exemplar's. They also get its means, and the phases stay. An edge is strong in several bands at one place, so without this, contours break up.",
  formula: String.raw`\operatorname{cov}(|b_{s,k}|, |b_{s,l}|),\ \operatorname{cov}(|b_{s,k}|, |b_{s+1,l}|)`,
  source: papers.portilla2000,
});
