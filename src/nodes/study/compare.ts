import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { text } from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import { contactSheet } from '../../ops/image/contact-sheet.ts';
import { toBitmap, toImage } from '../../ops/image/tensors.ts';
import { tableOf } from '../../ops/measures/table.ts';
import { features } from '../wire-types/features.ts';
import { image } from '../wire-types/image/index.ts';
import { network } from '../wire-types/network.ts';
import { loadJudge, measurer } from './measuring.ts';

export default defineNode({
  id: 'compare',
  version: 1,
  title: 'Compare',
  summary: 'Any number of results side by side, with their measures and times.',
  help: 'In the viewer they zoom together. Rate blind shows them shuffled and unnamed, to score from 0 to 4 as in the study of Babichev and Frolov, and exports the scores as CSV. The help of Measure says what each figure means and what it cannot see.',
  inputs: { exemplar: image('Exemplar'), network: optional(network()) },
  params: {},
  rows: {
    inputs: { image: image('Result') },
    params: {
      label: text({
        label: 'Name',
        help: 'Of that result, on the sheet and in the tables.',
        default: '',
        maxLength: 60,
      }),
    },
  },
  outputs: { image: image('Sheet'), measures: features('Measures') },
  load: ({ network }, _, context) => loadJudge(network, context),
  async run({ exemplar }, _, { loaded, rows }, task) {
    if (rows.length === 0) throw new InputError('Connect at least one result.');
    const measure = measurer(await toBitmap(exemplar), loaded, task);
    const results = [];
    for (const { row, image, label } of rows) {
      const picture = await toBitmap(image);
      results.push({ picture, label: label || `Result ${row}`, measures: await measure(picture) });
    }
    const entries = results.map(({ picture, label }) => ({ picture, lines: [label] }));
    const { sheet } = contactSheet(entries, Math.ceil(Math.sqrt(rows.length)));
    return { image: toImage(sheet, false), measures: tableOf(results) };
  },
});
