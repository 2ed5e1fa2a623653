import katex from 'katex';
import { expect, test } from 'vitest';
import { nodeReference } from '../../scripts/node-reference.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';

test('docs/nodes.md follows the declarations; `npm run docs` rewrites it', () =>
  expect(nodeReference([...registry.values()])).toMatchFileSnapshot('../../docs/nodes.md'));

test('every formula is valid TeX', () => {
  for (const { formula = '' } of registry.values()) expect(() => katex.renderToString(formula)).not.toThrow();
});
