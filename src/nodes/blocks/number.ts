import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { number } from '../../graph-runtime/node-api/params.ts';
import { amount } from '../wire-types/number.ts';

export default defineNode({
  id: 'number',
  version: 1,
  title: 'Number',
  summary: 'One value, for a Formula or to drive several nodes at once.',
  inputs: {},
  params: {
    value: number({
      label: 'Value',
      help: 'Any number.',
      default: 0.5,
      min: -1e30,
      max: 1e30,
      slider: [0, 1],
      main: true,
    }),
  },
  outputs: { number: amount('Number') },
  run: (_, { value }) => ({ number: value }),
});
