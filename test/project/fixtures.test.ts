// Files as users have stored them. Never change one: a new version of a format gets a new fixture beside the old.
import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { fileHost } from '../../src/cli/file-host.ts';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { readModel } from '../../src/nodes/wire-types/model/model-file.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { pixelsOf } from '../support/editor.ts';
import { run } from '../support/graphs.ts';
import { call } from '../support/nodes.ts';
import { expectClose } from '../support/tensors.ts';

beforeAll(() => startBackend());

const fixture = (name) => readFileSync(`test/fixtures/${name}`);

test.each([
  fixture('document-1.json'),
  fixture('link-1.txt').toString(),
  fixture('link-1.txt'),
  fixture('picture-1.png'),
])('a document, a link and a PNG of format 1 open whole, and give their picture (%#)', async (source) => {
  const { document, assets } = await loadDocument(source);
  const { nodes, groups, annotations, lesson, controls } = document;
  expect([nodes, groups, annotations, lesson, controls, [...assets]].map(({ length }) => length)).toEqual([
    4, 1, 2, 1, 1, 1,
  ]);
  const made = (await run(document, { host: fileHost(assets) })).values.get('result');
  expectClose(
    made.map((value) => 255 * value),
    (await pixelsOf(fixture('picture-1.png'))).data,
    0.005,
  );
});

test('models of format 1 draw what they drew', async () => {
  const firstPixels = async (type, name) => {
    const { pixels } = await call(
      type,
      { model: readModel(fixture(name)) },
      { width: 4, height: 4, updates: 3, tile: type === 'nca-player' },
    );
    return Array.from(pixels.dataSync().subarray(0, 6), (value) => value.toFixed(3)).join(' ');
  };
  expect([await firstPixels('nca-player', 'automaton-1.json'), await firstPixels('sine-render', 'sine-1.json')])
    .toMatchInlineSnapshot(`
    [
      "0.525 0.452 0.510 0.479 0.461 0.484",
      "0.525 0.676 0.797 0.879 0.513 0.654",
    ]
  `);
});

test.each([
  ['{\r\n  "format": "texloom",\r\n  "version": x\r\n}', /line 3, column 14/],
  ['{"format": "texloom", "nodes": [1,]}', /line 1, column 35/],
  [`{"format": "texloom", "a": ${'['.repeat(1e5)}`, /more than 64 deep/],
  [
    '{"format": "texloom", "version": 1, "nodes": [{"id": "a", "type": "noise", "position": 3}]}',
    /position \(the node "a"\)/,
  ],
  ['{"format": "texloom", "version": 1, "nodes": [{"id": "../x", "type": "output"}]}', /must be 1 to 64 letters/],
])('a faulty document says where (%#)', (text, message) => expect(loadDocument(text)).rejects.toThrow(message));
