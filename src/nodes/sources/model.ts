import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { file, integer } from '../../graph-runtime/node-api/params.ts';
import { model } from '../wire-types/model/index.ts';
import { readModel } from '../wire-types/model/model-file.ts';
import sample from './sample.texloom-model.json?raw';

export default defineNode({
  id: 'model',
  version: 1,
  title: 'Model',
  summary: 'A saved automaton or sine network.',
  help: "It reads the files that Save model writes, and the models.json of Distill's Self-Organising Textures. The file travels inside the document. Without one, it is an automaton trained on the built-in bubbles.",
  inputs: {},
  params: {
    file: file({ label: 'Model', help: 'Your model file.', holds: 'model', main: true }),
    pick: integer({
      label: 'Pick',
      help: 'Which model, in a file of many. They count from 0.',
      default: 0,
      min: 0,
      max: 65_535,
      picks: 'choice',
      main: true,
    }),
  },
  outputs: { model: model('Model', 'automaton', 'sine') },
  load: async (_, { file }, { host }) => (file ? host.readFile(file.hash) : sample),
  run: (_, { pick }, { loaded }) => ({ model: readModel(loaded, pick) }),
});
