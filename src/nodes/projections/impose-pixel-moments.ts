import { papers } from '../catalog/papers.ts';
import { defineProjection } from './projection-node.ts';

export default defineProjection('pixel-moments', {
  title: 'Pixel moments',
  summary: 'Imposes the mean, variance, skew, kurtosis and range of the pixels.',
  help: 'They are imposed on the principal components of colour, with their covariance, and then on red, green and blue. Without it the pixels still get their mean and variance, but their histogram tends to a bell, and highlights and shadows overshoot.',
  formula: String.raw`\mu,\ \sigma^2,\ \frac{\mu_3}{\sigma^3},\ \frac{\mu_4}{\sigma^4},\ \min x,\ \max x`,
  source: papers.portilla2000,
});
