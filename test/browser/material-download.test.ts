import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { seriousViolations } from '../support/axe.ts';
import { useEditor } from '../support/editor.ts';
import { gltfProblems, readPng } from '../support/exported-materials.ts';
import { graph, preset } from '../support/graphs.ts';

const visit = useEditor();
const viewport = { width: 1000, height: 640 };

test('each file of a material downloads under its own name', async () => {
  const editor = await visit({ viewport, settings: { textureView: true } });
  const { page } = editor;
  const material = (engine) =>
    graph({
      exemplar: ['material', { sample: 'bricks', maxSize: 48 }],
      result: ['material-output', { engine }, { image: 'exemplar' }],
    });
  const ordinary = () => editor.download(() => editor.press('Control+e'));
  await editor.open(material('none'));
  const all = await ordinary();
  expect(all.name).toBe('bricks-maps.zip');
  await editor.open(material('unreal'));
  const unreal = await ordinary();
  expect(unreal.name).toBe('bricks-unreal.zip');
  const [green, flipped] = [
    unzipSync(all.bytes)['bricks_normal_gl.png'],
    unzipSync(unreal.bytes)['T_bricks_N.png'],
  ].map((png) => [...readPng(png).data.filter((_, i) => i % 3 === 1)]);
  expect(flipped).toEqual(green.map((level) => 255 - level));

  await editor.open(await preset('normal-map', { size: 48 }));
  expect((await ordinary()).name).toBe('pebbles-normal.png');

  await editor.open(await preset('photo-to-material', { size: 64 }));
  const other = async (item) => {
    await editor.button('Other downloads').press('Enter');
    return editor.download(() => editor.item(item).click());
  };
  const godot = await editor.download(() => editor.button('Download for Godot').click());
  const name = godot.name.replace('-godot.zip', '');
  expect(Object.keys(unzipSync(godot.bytes))).toContain(`${name}.tres`);
  await page.getByText(`Downloaded ${name}-godot.zip`).waitFor();
  const height = await other('Height (PNG)');
  expect([height.name, readPng(height.bytes)]).toMatchObject([`${name}-height.png`, { depth: 16, channels: 1 }]);
  const glb = await other('Plane with the material (GLB)');
  expect([glb.name, await gltfProblems(glb.bytes)]).toEqual([`${name}-material.glb`, []]);
  expect(await seriousViolations(page)).toEqual([]);
});
