import fc from 'fast-check';
import { encode } from 'fast-png';
import { sha256 } from 'hash-wasm';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { removeNodes, updateNode } from '../../src/graph-runtime/document/edit.ts';
import { DocumentError } from '../../src/graph-runtime/document/errors.ts';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { embedText } from '../../src/graph-runtime/document/png-chunk.ts';
import { saveDocument } from '../../src/graph-runtime/document/save.ts';
import { integer, number, parseParam } from '../../src/graph-runtime/node-api/params.ts';
import { presets } from '../../src/nodes/catalog/presets.ts';
import { graph, preset } from '../support/graphs.ts';

const text = presets.get('gram');
const changed = (fields) => JSON.stringify({ ...JSON.parse(text), ...fields });
const png = encode({ width: 2, height: 1, channels: 3, data: Uint8Array.of(1, 2, 3, 4, 5, 6) });

test('moving a node changes one line of the saved text', async () => {
  const moved = saveDocument(updateNode(await preset('gram'), 'optimizer', () => ({ position: [5, 6] }))).split('\n');
  expect(moved.filter((line, i) => line !== text.split('\n')[i])).toEqual(['      "position": [5, 6],']);
});

test('a node of unknown type is saved back with everything that it came with', async () => {
  const node = {
    id: 'x',
    type: 'from-the-future',
    version: 7,
    position: [1, 2],
    params: { deep: { list: [1, null] } },
    inputs: {},
    colour: 'red',
  };
  const { document } = await loadDocument(changed({ nodes: [node], controls: [] }));
  expect(JSON.parse(saveDocument(document)).nodes).toEqual([node]);
});

test('a document carries the photos that it uses, and no others', async () => {
  const hash = await sha256(png);
  const saved = saveDocument(
    graph({ photo: ['image', { file: { hash, name: 'a.png' } }] }),
    new Map([
      [hash, png],
      ['0'.repeat(64), png],
    ]),
  );
  expect((await loadDocument(saved)).assets).toEqual(new Map([[hash, png]]));
  await expect(loadDocument(saved.replace('iVBORw0', 'iVBORw1'))).rejects.toThrow(
    /file .* inside the document is damaged/,
  );
});

test('a PNG carries a document and is still a PNG', async () => {
  const carrier = await embedText(png, changed({ title: 'Gewebe 織物' }));
  expect((await loadDocument(carrier)).document.title).toBe('Gewebe 織物');
  expect([...(await sharp(carrier, { failOn: 'warning' }).raw().toBuffer())]).toEqual([1, 2, 3, 4, 5, 6]);
  await expect(loadDocument(png)).rejects.toThrow('This PNG carries no Texloom graph.');
});

test('a document of a mebibyte or more goes into a PNG uncompressed, since Pillow would refuse to unpack it', async () => {
  const carrier = await embedText(png, changed({ title: 'Gewebe 織物' }) + ' '.repeat(2 ** 20));
  expect(Buffer.from(carrier).includes('Gewebe 織物')).toBe(true);
  expect((await loadDocument(carrier)).document.title).toBe('Gewebe 織物');
  expect([...(await sharp(carrier, { failOn: 'warning' }).raw().toBuffer())]).toEqual([1, 2, 3, 4, 5, 6]);
  await expect(loadDocument(carrier.subarray(0, 400))).rejects.toThrow(DocumentError);
});

test.each([
  ['a byte-order mark', Buffer.from(`\ufeff${text}`)],
  ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['UTF-16 without a mark', Buffer.from(text, 'utf16le')],
])('%s reads like the clean file', async (_, bytes) =>
  expect(saveDocument((await loadDocument(bytes)).document)).toBe(text),
);

test.each([
  ['', 'The document is empty.'],
  ['{\n  "format": "texloom",\n  oops\n}', 'line 3, column 3'],
  ['{"nodes": []}', 'not a Texloom document'],
  [changed({ version: 3 }), 'in format 3, and this Texloom reads up to 2'],
  [
    changed({
      nodes: [
        { id: 'a', type: 'noise' },
        { id: 'a', type: 'noise' },
      ],
    }),
    'Two nodes are called "a".',
  ],
  [changed({ nodes: [{ id: '../x', type: 'output' }] }), 'at nodes[0].id (the node "../x"): must be 1 to 64 letters'],
  [changed({ nodes: [] }), 'The control "size" is bound to "start"'],
])('a bad document is refused with the cause (%#)', (source, message) =>
  expect(loadDocument(source)).rejects.toThrow(message),
);

test('migrations run in order from the version of the document', async () => {
  const migrations = ['a', 'b'].map((name) => ({ name, apply: (raw) => ({ ...raw, title: raw.title + name }) }));
  const titles = [1, 2, 3].map(
    async (version) => (await loadDocument(changed({ version, title: '' }), migrations)).document.title,
  );
  expect(await Promise.all(titles)).toEqual(['ab', 'b', '']);
});

test('a damaged file or picture opens or is refused, and never crashes the loader', async () => {
  for (const file of [Buffer.from(text), await embedText(png, text)]) {
    await fc.assert(
      fc.asyncProperty(fc.nat(file.length - 1), fc.nat(255), fc.boolean(), async (at, byte, cut) => {
        const outcome = await loadDocument(cut ? file.subarray(0, at) : Uint8Array.from(file).with(at, byte)).catch(
          (error) => error,
        );
        expect(outcome instanceof DocumentError || Array.isArray(outcome.document.nodes)).toBe(true);
      }),
      { seed: 1, numRuns: 200 },
    );
  }
});

test('removing a node takes its wires and controls with it', async () => {
  const { nodes, controls } = removeNodes(await preset('gram'), new Set(['start']));
  expect(Object.keys(nodes.find(({ id }) => id === 'optimizer').inputs)).toEqual(['loss']);
  expect(controls.map(({ name }) => name)).not.toContain('seed');
});

test('numbers are read as people type them, and an ambiguous one is not guessed', () => {
  const range = { label: '', help: '', default: 0, min: -5, max: 5000 };
  const read = (typed) => parseParam(number(range), typed);
  expect([' 0,5 ', '1e-3', '-.5', '0,125'].map(read)).toEqual([0.5, 0.001, -0.5, 0.125]);
  expect(['', '1,000', '0x10', 'NaN', '6000'].map(read)).toEqual(Array(5).fill(undefined));
  expect(parseParam(integer(range), '1.5')).toBeUndefined();
});
