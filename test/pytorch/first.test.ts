import { test } from 'vitest';
import { graph } from '../support/graphs.ts';
import { pytorchProcess } from '../support/pytorch.ts';

const python = pytorchProcess();

test.each(['gram', 'covariance'])('Gram loss exports, as %s', (statistic) =>
  python.expectSameLoss(
    graph({
      exemplar: ['image', { maxSize: 24 }],
      x: ['candidate'],
      network: ['network'],
      theirs: ['features', {}, { image: 'exemplar', network: 'network.network' }],
      ours: ['features', {}, { image: 'x', network: 'network.network' }],
      loss: ['gram-loss', { statistic }, { exemplar: 'theirs.features', candidate: 'ours.features' }],
    }),
  ),
);

test('Total variation exports', () =>
  python.expectSameLoss(graph({ x: ['candidate'], loss: ['total-variation', {}, { image: 'x' }] })));
