// The results that users have cached, trained models among them, are found by these keys.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { makePlan } from '../../src/graph-runtime/evaluation/plan.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { emptyHost } from '../support/graphs.ts';

/** Presets as release 0.1.0 had them, with the version and the key that it gave each node. */
const RELEASED = JSON.parse(readFileSync('test/fixtures/keys-1.json', 'utf8'));

test.each(Object.keys(RELEASED))('the released %s keeps its cache keys, up to a raised version', async (name) => {
  const { document, steps } = RELEASED[name];
  const plan = await makePlan((await loadDocument(JSON.stringify(document))).document, registry, emptyHost);
  const isRaised = (id) => {
    const { type, inputs = {} } = document.nodes.find((node) => node.id === id);
    return registry.get(type).version > steps[id].version || Object.values(inputs).some(({ node }) => isRaised(node));
  };
  const kept = Object.keys(steps).filter((id) => !isRaised(id));
  expect(kept).not.toEqual([]);
  expect(kept.map((id) => `${id} ${plan.steps.get(id)?.key}`)).toEqual(kept.map((id) => `${id} ${steps[id].key}`));
});
