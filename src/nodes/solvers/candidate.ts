import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { image } from '../wire-types/image/index.ts';

export default defineNode({
  id: 'candidate',
  version: 1,
  title: 'Candidate',
  summary: 'Stands for the picture being made.',
  help: 'It has no value of its own. Wire it into a loss: the solver that takes that loss puts each attempt here. Wires that depend on it are dashed.',
  inputs: {},
  params: {},
  outputs: { image: image() },
  role: 'candidate',
});
