import { papers } from '../catalog/papers.ts';
import { defineProjection } from './projection-node.ts';

export default defineProjection('lowpass-autocovariance', {
  title: 'Lowpass autocovariance',
  summary: 'Imposes the autocovariance of the picture at each scale.',
  help: "Each time that a scale has been added, the picture so far is filtered until its autocovariance within the solver's Window is the exemplar's. That keeps periods and long straight structure, which are lost without it.",
  formula: String.raw`\hat l_s \leftarrow \hat l_s \sqrt{|\hat c|}, \quad A(l_s) * c = A(e_s)`,
  source: papers.portilla2000,
});
