import { papers } from '../catalog/papers.ts';
import { defineProjection } from './projection-node.ts';

export default defineProjection('highpass-variance', {
  title: 'Highpass variance',
  summary: "Keeps the finest detail from being stronger than the exemplar's.",
  help: 'The high residual is what no band holds. It is only ever scaled down. Without this, the grain of the starting noise stays in the picture.',
  formula: String.raw`h \leftarrow h \cdot \min(1, \sigma_e / \sigma_h)`,
  source: papers.portilla2000,
});
