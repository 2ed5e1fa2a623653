import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { saveDocument } from '../../src/graph-runtime/document/save.ts';
import { analyse } from '../../src/graph-runtime/evaluation/analysis.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';

test.each(readdirSync('lessons'))(
  '%s is sound after every change, names only its own nodes and needs no download',
  async (file) => {
    const text = readFileSync(`lessons/${file}`, 'utf8');
    let { document } = await loadDocument(text);
    expect(saveDocument(document)).toBe(text);
    const ids = document.nodes.map(({ id }) => id);
    for (const { nodes, change: { settings = [] } = {} } of document.lesson) {
      expect(ids).toEqual(expect.arrayContaining([...nodes, ...settings.map(({ node }) => node)]));
      document = settings.reduce((next, { node, param, value }) => setParam(next, node, param, value), document);
      expect([...analyse(document, registry).values()].flatMap(({ problems }) => problems)).toEqual([]);
      expect(document.nodes.filter(({ type, params }) => type === 'network' && params.model !== 'wavelet')).toEqual([]);
    }
  },
);

test('every node says what it does, and what each of its settings does', () => {
  const silent = [...registry.values()].filter(
    ({ summary, params, rows }) =>
      summary.length < 15 || Object.values({ ...params, ...rows?.params }).some(({ help }) => !help),
  );
  expect(silent.map(({ id }) => id)).toEqual([]);
});
