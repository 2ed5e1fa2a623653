import { expect, test } from 'vitest';
import { presets } from '../../src/nodes/presets.ts';
import { pixelsOf, useEditor } from '../support/editor.ts';
import { preset, SMALL_PRESET } from '../support/graphs.ts';

const visit = useEditor();

test('every preset runs in the editor, those that need weights after one click on the built-in network', async () => {
  const editor = await visit();
  for (const name of presets.keys()) {
    const document = await preset(name, SMALL_PRESET);
    await editor.open(document);
    if (document.nodes.some(({ params }) => params.model && params.model !== 'wavelet'))
      await editor.button('Use the built-in network').click();
    await editor.run();
    expect(Object.keys(await editor.states()).join(), name).toMatch(/^((cached|computed|deferred),?)+$/);
    const { info, data } = await pixelsOf(await editor.result());
    expect([info.width, new Set(data).size > 30], name).toEqual([SMALL_PRESET.size, true]);
  }
}, 300_000);
