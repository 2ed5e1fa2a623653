import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { graph, run } from '../support/graphs.ts';

test("the manual's example of a new node works, alone and inside a solver", async () => {
  await startBackend();
  const [, code] = /```ts\n(.*?)```/s.exec(readFileSync('docs/adding-a-node.md', 'utf8'));
  mkdirSync('out', { recursive: true });
  writeFileSync(
    'out/example-node.ts',
    code.replaceAll("'../../", "'../src/").replaceAll("'../wire-types", "'../src/nodes/wire-types"),
  );
  const { default: node } = await import(resolve('out/example-node.ts'));
  const document = graph({
    start: ['noise', { width: 6, height: 5 }],
    x: ['candidate'],
    loss: [node.id, { level: 0.8 }, { image: 'x' }],
    solver: ['optimizer', { steps: 20 }, { start: 'start', loss: 'loss.loss' }],
    check: [node.id, { level: 0.3 }, { image: 'solver' }],
  });
  const { values } = await run(document, { registry: new Map([...registry, [node.id, node]]) });
  expect(values.get('check')[0]).toBeCloseTo(0.25, 3);
});
