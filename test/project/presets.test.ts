import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { saveDocument } from '../../src/graph-runtime/document/save.ts';
import { analyse } from '../../src/graph-runtime/evaluation/analysis.ts';
import { paramValues } from '../../src/graph-runtime/node-api/spec.ts';
import { presets } from '../../src/nodes/catalog/presets.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { PRESET_GUIDE } from '../../src/ui/presets/preset-guide.ts';
import { preset } from '../support/graphs.ts';

const WITHOUT_EXEMPLAR = ['feature-visualization', 'nca-inception', 'nca-player'];
/** Nothing in these is random, and the result has the exemplar's size. */
const FILTERS = ['normal-map'];
/** These end in a Material output. Each has the type of its exemplar. */
const MATERIALS = { material: 'material', 'material-loss': 'material', 'photo-to-material': 'image' };

test('the gallery has an entry for each preset and for nothing else, with `texture` first', () => {
  const names = Object.keys(PRESET_GUIDE);
  expect([names[0], names.toSorted()]).toEqual(['texture', [...presets.keys()]]);
});

describe.each([...presets.keys()])('%s', (name) => {
  test('is a sound document, as the editor would save it, with every default written out', async () => {
    const document = await preset(name);
    expect(saveDocument(document)).toBe(presets.get(name));
    expect([...analyse(document, registry).values()].flatMap(({ problems }) => problems)).toEqual([]);
    for (const node of document.nodes) expect(node.params).toEqual(paramValues(registry.get(node.type), node));
  });

  test('has a thumbnail', () => expect(existsSync(`presets/thumbnails/${name}.webp`)).toBe(true));

  test('has the usual nodes and controls', async () => {
    const { nodes, controls } = await preset(name);
    const node = (id) => nodes.find((other) => other.id === id);
    const [specs, exemplar] = [nodes.map(({ type }) => registry.get(type)), node('exemplar')];
    const moving = exemplar?.type === 'clip';
    expect(node('result').type).toBe(moving ? 'animation' : name in MATERIALS ? 'material-output' : 'output');
    expect(exemplar?.type).toBe(
      WITHOUT_EXEMPLAR.includes(name) ? undefined : moving ? 'clip' : (MATERIALS[name] ?? 'image'),
    );
    if (exemplar)
      expect(exemplar.params.maxSize).toBeGreaterThanOrEqual(
        name !== 'compare' && specs.some(({ category }) => category === 'Patches') ? 512 : 128,
      );
    const wanted = {
      size: true,
      engine: name in MATERIALS,
      seed: !FILTERS.includes(name),
      // Presets for whole photos have a scale in its place.
      [node('scaled') ? 'scale' : 'exemplarSize']: exemplar && !moving && !FILTERS.includes(name),
      tile: specs.some(({ params }) => params.tile),
      steps: specs.some(({ lengthParam }) => lengthParam),
    };
    expect(controls.map((control) => control.name)).toEqual(
      expect.arrayContaining(Object.keys(wanted).filter((control) => wanted[control])),
    );
    for (const { targets } of controls) {
      const values = targets.map((target) => node(target.node).params[target.param]);
      expect(values).not.toContain(undefined);
      expect(values).toEqual(values.map(() => values[0]));
    }
  });
});
