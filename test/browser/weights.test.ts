import { afterEach, beforeEach, expect, test } from 'vitest';
import { PATIENCE, useEditor } from '../support/editor.ts';
import { preset } from '../support/graphs.ts';
import { fakeHub, randomWeights, safetensors } from '../support/weights.ts';

const visit = useEditor();
const tensors = randomWeights('vgg19', 'relu4_2');
let hub;

beforeEach(async () => void (hub = await fakeHub(safetensors(tensors))));
afterEach(() => hub.close());

async function needingWeights(name = 'gram-vgg', controls = {}) {
  const editor = await visit({ settings: { hub: hub.url }, expected: /Failed to load resource/ });
  await editor.open(await preset(name, { size: 32, steps: 3, exemplarSize: 32, ...controls }));
  expect(await editor.states()).toMatchObject({ failed: ['network'] });
  return editor;
}

test.each([true, false])(
  'weights download on a click, with progress, and are kept (server honours Range: %s)',
  async (ranges) => {
    Object.assign(hub, { ranges, delay: 5 });
    const editor = await needingWeights();
    expect(hub.requests).toEqual([]);
    await editor.button('Download 14 MB').click();
    await editor
      .node('network')
      .getByText(/ of 14 MB/)
      .waitFor();
    await editor.reaches('exemplar-features', 'computed');
    expect(hub.requests.filter(({ method, referer }) => method !== 'GET' || referer)).toEqual([]);
    if (ranges) expect(hub.sent).toBeLessThan(14.1e6);
    hub.status = 500;
    await editor.page.reload();
    await editor.reaches('optimizer', 'waiting');
    await editor.run();
    expect(await editor.state('result')).toBe('computed');
    expect(await editor.node('network').textContent()).toContain('Weights from timm/vgg19.tv_in1k.');
  },
);

test('a download that breaks off says so, and the next fetches only the rest', async () => {
  Object.assign(hub, { breaks: Infinity, breakAfter: 1e6 });
  const editor = await needingWeights();
  await editor.button('Download 14 MB').click();
  await expect.poll(editor.notices, PATIENCE).toEqual([expect.stringContaining('failed or broke off')]);
  Object.assign(hub, { breaks: 0, sent: 0 });
  await editor
    .node('network')
    .getByRole('button', { name: /^Download \d\.\d MB/ })
    .click();
  await editor.reaches('exemplar-features', 'computed');
  expect(hub.sent).toBeLessThan(8e6);
});

test('weights come from a file, and a wrong file is named as such', async () => {
  const editor = await needingWeights();
  await editor.choose(
    () => editor.button('Choose a file').click(),
    'photo.safetensors',
    Buffer.from('GIF89a and so on'),
  );
  await expect.poll(editor.notices, PATIENCE).toEqual([expect.stringContaining('This is not a safetensors file.')]);
  await editor.choose(() => editor.button('Choose a file').click(), 'mine.safetensors', safetensors(tensors, 'BF16'));
  await editor.node('network').getByText('Weights from mine.safetensors.').waitFor();
  await editor.run();
  expect(await editor.state('result')).toBe('computed');
});

test.each(['gram-vgg', 'gram-tv'])(
  '%s switches to the built-in network with one click, and says which layers it uses',
  async (name) => {
    const editor = await needingWeights(name);
    await editor.button('Use the built-in network').click();
    await editor.run();
    expect(await editor.state('result')).toBe('computed');
    expect(await editor.node('candidate-features').textContent()).toContain('Using level1, level2, level3, level4');
  },
);

test('a busy hub is waited for, and the node says so', async () => {
  hub.refusals.push([429, { 'Retry-After': '3' }]);
  const editor = await needingWeights();
  await editor.button('Download 14 MB').click();
  await editor
    .node('network')
    .getByText(/429.*Trying again in 3 s/)
    .waitFor();
  await editor.reaches('exemplar-features', 'computed');
});

// The download breaks off in conv4_1, which has 4.7 MB, and 1 MB of other tensors follow it.
test.each([
  ['goes on inside a tensor', '"1"', (sent) => expect(sent).toBeLessThan(4.7e6)],
  ['starts again if the file has changed', '"2"', (sent) => expect(sent).toBeGreaterThan(14e6)],
])('after a reload, a download %s', async (_, version, check) => {
  Object.assign(hub, { breaks: Infinity, breakAfter: 1e6, headers: { ETag: '"1"' } });
  const editor = await needingWeights();
  await editor.button('Download 14 MB').click();
  await expect.poll(editor.notices, PATIENCE).toEqual([expect.stringContaining('failed or broke off')]);
  await editor.page.reload();
  Object.assign(hub, { breaks: 0, sent: 0, headers: { ETag: version } });
  await editor
    .node('network')
    .getByRole('button', { name: /^Download/ })
    .click();
  await editor.reaches('exemplar-features', 'computed');
  check(hub.sent);
});
