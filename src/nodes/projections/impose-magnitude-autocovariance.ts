import { papers } from '../catalog/papers.ts';
import { defineProjection } from './projection-node.ts';

export default defineProjection('magnitude-autocovariance', {
  title: 'Magnitude autocovariance',
  summary: "Imposes the autocovariance of each band's strength.",
  help: "Each band's magnitude is filtered until its autocovariance within the solver's Window is the exemplar's. It also gets the exemplar's mean, and the phase stays. It says how far a strong response goes on, which gathers detail into lines and clumps with calm between them.",
  formula: String.raw`\operatorname{cov}\big(|b_{s,k}|(p),\ |b_{s,k}|(p + d)\big)`,
  source: papers.portilla2000,
});
