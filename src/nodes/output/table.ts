import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { features } from '../wire-types/features.ts';

export default defineNode({
  id: 'table',
  version: 1,
  title: 'Table',
  summary: 'The numbers of a statistic, to download as CSV.',
  help: "The command line writes them to a file named after the node's id.",
  inputs: { features: features('Statistic') },
  params: {},
  outputs: { features: features('Statistic') },
  role: 'output',
  run: ({ features }) => ({ features }),
});
