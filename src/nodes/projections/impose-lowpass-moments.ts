import { papers } from '../catalog/papers.ts';
import { defineProjection } from './projection-node.ts';

export default defineProjection('lowpass-moments', {
  title: 'Lowpass moments',
  summary: 'Imposes the skew and kurtosis of the picture at each scale.',
  help: "Each time that a scale has been added, the values move along the gradient of the skew, and then of the kurtosis, by the least step that reaches the exemplar's. That keeps the balance of light and dark among larger shapes.",
  formula: String.raw`l_s \leftarrow l_s + \lambda \nabla \frac{\mu_n(l_s)}{\mu_2(l_s)^{n/2}}, \quad n = 3, 4`,
  source: papers.portilla2000,
});
