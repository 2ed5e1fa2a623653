import { expect, test } from 'vitest';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { presets } from '../../src/nodes/presets.ts';
import { pixelsOf, useEditor } from '../support/editor.ts';
import { preset, SMALL_PRESET, smallWidthOf } from '../support/graphs.ts';

const visit = useEditor();

test('every preset runs in the editor, after one click if it needs weights, and survives a file, a link and a PNG', async () => {
  const editor = await visit();
  for (const name of presets.keys()) {
    const document = await preset(name, SMALL_PRESET);
    await editor.open(document);
    const saved = (await loadDocument((await editor.download(() => editor.press('Control+s'))).bytes)).document;
    expect({ ...saved, title: document.title }, name).toEqual(document);
    await editor.button('Share').click();
    const link = await editor.dialog().getByLabel('Link').inputValue();
    await editor.press('Escape');
    expect((await loadDocument(link)).document, name).toEqual(saved);

    const network = saved.nodes.find(({ type, params }) => type === 'network' && params.model !== 'wavelet');
    if (network) await editor.button('Use the built-in network').click();
    if (network) network.params.model = 'wavelet';
    await editor.run();
    expect(Object.keys(await editor.states()).join(), name).toMatch(/^((cached|computed|deferred),?)+$/);
    const result = await editor.result();
    const { info, data } = await pixelsOf(result);
    expect([info.width, new Set(data).size > 30], name).toEqual([smallWidthOf(name), true]);
    if (name !== 'video-loop') expect((await loadDocument(result)).document, name).toEqual(saved);
  }
}, 400_000);
