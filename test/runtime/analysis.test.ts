import { expect, test } from 'vitest';
import { analyse } from '../../src/graph-runtime/evaluation/analysis.ts';
import { inputsOf } from '../../src/graph-runtime/node-api/spec.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { graph, preset, refuseWire } from '../support/graphs.ts';

const end = (text) => ({ node: text.split('.')[0], port: text.split('.')[1] });
const refusal = (document, from, to) => refuseWire(document, registry, end(from), end(to));

test('exactly the nodes between Candidate and the solver are deferred', async () => {
  const deferred = [...analyse(await preset('gram'), registry)].filter(([, facts]) => facts.deferred).map(([id]) => id);
  expect(deferred.sort()).toEqual(['candidate', 'candidate-features', 'combine', 'gram', 'smoothing']);
});

test.each([
  ['network.network', 'result.image', '"Image" takes image, but Network gives network.'],
  ['optimizer.image', 'start.image', 'The wires form a cycle'],
  ['combine.loss', 'combine.term3', 'The wires form a cycle'],
  ['candidate.image', 'result.image', 'Output cannot be differentiated'],
  ['candidate.image', 'optimizer.start', '"Start" must be known before Optimizer starts'],
])('a wire from %s to %s is refused with the reason', async (from, to, reason) =>
  expect(refusal(await preset('gram'), from, to)).toContain(reason),
);

test('a wire is refused when the trouble would be further downstream', () => {
  const document = graph({ candidate: ['candidate'], crop: ['crop'], quilt: ['quilting', {}, { exemplar: 'crop' }] });
  expect(refusal(document, 'candidate.image', 'crop.image')).toContain('Quilting cannot be differentiated');
});

test('wires may be drawn in any order while a graph is unfinished', () => {
  const document = graph({ gram: ['gram-loss'], optimizer: ['optimizer'] });
  expect(refusal(document, 'gram.loss', 'optimizer.loss')).toBeUndefined();
});

test('Combine always has one free input, and keeps the numbers of the wired ones', () => {
  const ports = (...wired) =>
    Object.keys(
      inputsOf(registry.get('combine'), { inputs: Object.fromEntries(wired.map((name) => [name, end('a.loss')])) }),
    );
  expect([ports(), ports('term1', 'term2'), ports('term1', 'term10')]).toEqual([
    ['term1'],
    ['term1', 'term2', 'term3'],
    ['term1', 'term2', 'term10'],
  ]);
});
