import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { seriousViolations } from '../support/axe.ts';
import { PATIENCE, useEditor } from '../support/editor.ts';
import { graph, preset } from '../support/graphs.ts';

const visit = useEditor();

test("the editor shows a loss's script and its command, downloads it with its pictures, and says why it cannot", async () => {
  const editor = await visit();
  const dialog = editor.dialog();
  const show = async (document) => {
    await editor.open(document);
    await editor.menu('File', 'Export to PyTorch…');
  };
  const code = dialog.getByRole('region', { name: 'texture_loss.py' });

  await show(await preset('compare', { size: 40, exemplarSize: 48 }));
  expect(await code.textContent()).not.toContain('CorrelationLoss');
  expect(await dialog.textContent()).toContain('python texture_loss.py --exemplar photo.jpg --size 40 --steps 200');
  await dialog.getByLabel('Loss of').selectOption('structured');
  await expect.poll(() => code.textContent(), PATIENCE).toContain('class CorrelationLoss');
  expect(await seriousViolations(editor.page)).toEqual([]);
  const { name, bytes } = await editor.download(() => dialog.getByRole('button', { name: 'Download' }).click());
  const files = unzipSync(bytes);
  expect([name, ...Object.keys(files)]).toEqual(['texture_loss.zip', 'texture_loss.py', 'exemplar.npy']);
  expect(strFromU8(files['texture_loss.py'])).toBe(await code.textContent());
  expect(files['exemplar.npy']).toHaveLength(128 + 48 * 48 * 3 * 4);
  await editor.press('Escape');

  await show(
    graph({
      exemplar: ['image', { maxSize: 24 }],
      slow: ['wei-levoy', { width: 16, height: 16 }, { exemplar: 'exemplar' }],
      x: ['candidate'],
      loss: ['gram-loss', {}, { exemplar: 'slow', candidate: 'x' }],
    }),
  );
  expect(await dialog.getByRole('alert').textContent()).toContain('needs the result of "slow". Run the graph first.');
  await editor.press('Escape');
  await editor.run();
  await editor.menu('File', 'Export to PyTorch…');
  expect(await code.textContent()).toContain('load_stored("slow.npy")');
  await editor.press('Escape');

  await show(graph({ start: ['noise'] }));
  expect(await dialog.getByRole('alert').textContent()).toContain('The graph has no loss');
});
