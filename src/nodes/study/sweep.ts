import { MAX_CELLS, valueTexts } from '../../graph-runtime/groups/sweeps.ts';
import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { text, type TextParam } from '../../graph-runtime/node-api/params.ts';
import { contactSheet } from '../../ops/image/contact-sheet.ts';
import { toBitmap, toImage } from '../../ops/image/tensors.ts';
import { image } from '../wire-types/image/index.ts';

/** With one axis, up to this many cells stand in a row, and more make a block. */
const ROW = 4;
const AXES = [
  ['across', 'acrossValues'],
  ['down', 'downValues'],
] as const;

function axis(label: string, value: string): TextParam {
  const help = 'What to vary: a control, such as seed, or any parameter, as node.parameter.';
  return text({ label, help, default: value, maxLength: 200, namesSetting: true, main: true });
}

function values(label: string, value: string): TextParam {
  const help = 'Such as 0, 0.1, 1 or 1..6. Put semicolons between values that hold commas or spaces themselves.';
  return text({ label, help, default: value, maxLength: 2000 });
}

export default defineNode({
  id: 'sweep',
  version: 1,
  title: 'Sweep',
  summary: 'Makes its input again for each value of one or two settings, and lays the results out on a labelled sheet.',
  help: `What the cells share is computed once, and cells that are done stay in the cache, so a sweep that was stopped goes on where it was. Click a cell in the viewer to take its values. It has at most ${MAX_CELLS} cells.`,
  inputs: { image: optional(image()) },
  params: {
    across: axis('Across', 'seed'),
    acrossValues: values('Values across', '1..4'),
    down: axis('Down', ''),
    downValues: values('Values down', ''),
  },
  rows: { inputs: { cell: image('Cell') }, params: {} },
  outputs: { image: image('Sheet') },
  sweeps: { input: 'image', cell: 'cell', axes: AXES },
  async run(_, params, { rows }) {
    const [across, down] = AXES.map(([name, list]) =>
      params[name].trim()
        ? valueTexts(params[list]).map((value) => [`${params[name].split('.').at(-1)} ${value}`])
        : [[]],
    );
    const entries = [];
    for (const [i, { cell }] of rows.entries())
      entries.push({
        picture: await toBitmap(cell),
        lines: [...across[i % across.length], ...(down[Math.floor(i / across.length)] ?? [])],
      });
    const columns = down.length > 1 || rows.length <= ROW ? across.length : Math.ceil(Math.sqrt(rows.length));
    const { sheet, cells } = contactSheet(entries, columns);
    return { image: { ...toImage(sheet, false), sheet: { width: sheet.width, height: sheet.height, cells } } };
  },
});
