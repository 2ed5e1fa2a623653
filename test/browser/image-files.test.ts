import { decode } from 'fast-png';
import { sha256 } from 'hash-wasm';
import { expect, test } from 'vitest';
import { decodeImage } from '../../src/cli/decode-image.ts';
import { saveDocument } from '../../src/graph-runtime/document/save.ts';
import { fromRaster } from '../../src/ops/image/bitmap.ts';
import { PATIENCE, useEditor } from '../support/editor.ts';
import { graph } from '../support/graphs.ts';
import { BAD_FILES, fileCalled, IMAGE_FILES, largestError } from '../support/image-files.ts';

const visit = useEditor();

test("every kind of file gives the clean file's pixels, whatever its name, and a bad one names the cause", async () => {
  const editor = await visit();
  const assets = new Map();
  const document = graph({});
  for (const [i, { bytes }] of IMAGE_FILES.entries()) {
    const hash = await sha256(bytes);
    assets.set(hash, bytes);
    const nodes = {
      [`in${i}`]: ['image', { file: { hash, name: 'x' } }],
      [`out${i}`]: ['output', { format: 'png16', embedGraph: false }, { image: `in${i}` }],
    };
    if (IMAGE_FILES[i].alpha) nodes[`alpha${i}`] = ['output', nodes[`out${i}`][1], { image: `in${i}.alpha` }];
    document.nodes.push(...graph(nodes).nodes.map((node) => ({ ...node, position: [200 * i, 0] })));
  }
  await editor.send('drop', 'all.texloom.json', Buffer.from(saveDocument(document, assets)));
  await editor.node('in0').waitFor({ state: 'attached' });
  await editor.idle();
  await editor.run();
  // Chromium lets a page start only so many downloads in a second.
  await editor.page.evaluate(() => {
    HTMLAnchorElement.prototype.click = async function () {
      window.deliver([...new Uint8Array(await (await fetch(this.href)).arrayBuffer())]);
    };
  });
  const valuesOf = async (id) => {
    const press = (button) => new Promise((resolve) => ((window.deliver = resolve), button.click()));
    const bytes = await editor.node(id).locator('.button').evaluate(press);
    return Array.from(decode(Uint8Array.from(bytes)).data, (level) => level / 65535);
  };
  expect(await editor.page.locator('.node .failure').allTextContents()).toEqual([]);
  for (const [i, { name, bytes, tolerance, colours, alpha }] of IMAGE_FILES.entries()) {
    const values = await valuesOf(`out${i}`);
    const inNode = fromRaster(await decodeImage(bytes), 1).data;
    expect.soft(largestError(values, inNode), `${name}, against the command line`).toBeLessThan(0.025);
    expect.soft(largestError(values, colours), name).toBeLessThanOrEqual(tolerance + 0.5 / 65535);
    if (alpha)
      expect
        .soft(
          largestError(
            (await valuesOf(`alpha${i}`)).filter((_, at) => at % 3 === 0),
            alpha,
          ),
          name,
        )
        .toBeLessThan(1e-4);
  }

  await editor.open(graph({ exemplar: ['image'] }));
  for (const [name, bytes, message] of BAD_FILES) {
    await editor.send('drop', `${name}.png`, bytes);
    await expect
      .poll(async () => (await editor.notices()).find((text) => text.startsWith(name)), PATIENCE)
      .toMatch(message);
  }
  await editor.send('drop', 'стена 壁 1.JPG', fileCalled('TIFF, LZW'));
  await editor.button('стена 壁 1.JPG').waitFor();
});
