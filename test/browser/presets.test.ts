import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { presets } from '../../src/nodes/catalog/presets.ts';
import { pixelsOf, useEditor } from '../support/editor.ts';
import { preset, SMALL_PRESET, smallWidthOf } from '../support/graphs.ts';

const visit = useEditor();

/** The pairs of nodes of which one covers part of the other. */
const overlapsIn = (editor) =>
  editor.page.locator('[data-node]').evaluateAll((nodes) => {
    const boxes = nodes.map((node) => ({ id: node.dataset.node, ...node.getBoundingClientRect().toJSON() }));
    const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    return boxes.flatMap((a, i) => boxes.slice(0, i).flatMap((b) => (meet(a, b) ? `${a.id} and ${b.id}` : [])));
  });

test('every preset runs in the editor, after one click if it needs weights, and survives a file, a link and a PNG', async () => {
  const editor = await visit();
  for (const name of presets.keys()) {
    // An automaton starts out grey, and needs a few more steps to show anything.
    const document = await preset(name, { ...SMALL_PRESET, ...(name === 'nca-rules' && { steps: 5 }) });
    await editor.open(document);
    const saved = (await loadDocument((await editor.download(() => editor.press('Control+s'))).bytes)).document;
    expect({ ...saved, title: document.title }, name).toEqual(document);
    await editor.button('Share').click();
    const link = await editor.dialog().getByLabel('Link').inputValue();
    await editor.press('Escape');
    expect((await loadDocument(link)).document, name).toEqual(saved);

    const network = saved.nodes.find(({ type, params }) => type === 'network' && params.model !== 'wavelet');
    expect.soft(await overlapsIn(editor), name).toEqual([]);
    if (network) await editor.button('Use the built-in network').click();
    if (network) network.params.model = 'wavelet';
    await editor.run();
    expect(Object.keys(await editor.states()).join(), name).toMatch(/^((cached|computed|deferred),?)+$/);
    expect.soft(await overlapsIn(editor), name).toEqual([]);
    const download = await editor.result();
    // A Material output gives a zip of its maps.
    const result = saved.nodes.some(({ type }) => type === 'material-output')
      ? Object.entries(unzipSync(download)).find(([file]) => /colou?r\.png$/i.test(file))[1]
      : download;
    const { info, data } = await pixelsOf(result);
    expect([info.width, new Set(data).size > 30], name).toEqual([smallWidthOf(name), true]);
    if (name !== 'video-loop')
      expect((await loadDocument(await editor.resultWithGraph())).document, name).toEqual(saved);
  }
}, 600_000);
