import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import sharp from 'sharp';
import { afterAll, expect, test } from 'vitest';
import { linkTo, withView } from '../../src/graph-runtime/document/link.ts';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { saveDocument } from '../../src/graph-runtime/document/save.ts';
import { sharedProcess, workFolder } from '../support/cli.ts';
import { graph } from '../support/graphs.ts';

const { texloom, close } = sharedProcess();
afterAll(close);

function withCollection() {
  const { path } = workFolder();
  copyFileSync('test/fixtures/collection-1.zip', path('my set.zip'));
  return { path, run: (...words) => texloom(path(), 'run', ...words, '--no-cache', '--threads', '1') };
}

test("run takes a collection's preset by its title, with its photo and controls", async () => {
  const { path, run } = withCollection();
  expect(await run('my set.zip:Stones: small', '--set', 'size=40')).toMatchObject({ code: 0, out: 'result.png\n' });
  const { document, assets } = await loadDocument(readFileSync(path('result.png')));
  expect([document.title, assets.size, (await sharp(path('result.png')).metadata()).width]).toEqual([
    'Stones: small',
    1,
    40,
  ]);
});

test('a wrong name or file exits with 2 and one line that says what there is', async () => {
  const { path, run } = withCollection();
  for (const [argument, message] of [
    ['my set.zip:stone-small', 'Did you mean "stones-small"? It has: stones-small ("Stones: small").'],
    ['my set.zip:../../result', 'There is no preset "../../result".'],
    ['my set.zip', 'Name a preset, as my set.zip:NAME. It has: stones-small'],
    ['lost.zip:wall', 'Cannot open lost.zip: there is no such file or folder.'],
  ]) {
    const { code, err } = await run(argument);
    expect([code, err.trim().split('\n')]).toEqual([2, [expect.stringContaining(message)]]);
  }
  expect(readdirSync(path())).toEqual(['my set.zip']);
});

test('a link to the embedded view runs', async () => {
  const { path, run } = withCollection();
  const document = graph({ noise: ['noise'], result: ['output', {}, { image: 'noise' }] });
  const { code } = await run(withView(linkTo('https://example.org/', saveDocument(document)), 'embed'));
  expect([code, existsSync(path('result.png'))]).toEqual([0, true]);
});

test("list names a collection's presets and nodes", async () => {
  const { path } = withCollection();
  const listed = async (what) => (await texloom(path(), 'list', what, 'my set.zip')).out;
  expect(await listed('presets')).toMatch(/^stones-small +"Stones: small". .* Controls: size, seed.*\n$/);
  expect(await listed('nodes')).toMatch(/^my-loss +"My loss". .* Controls: smoothing, statistic.\n$/);
});
