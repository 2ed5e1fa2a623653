import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { choice, integer, number } from '../../graph-runtime/node-api/params.ts';
import { BEST } from '../../ops/copying/method.ts';
import { part } from '../wire-types/part/index.ts';

export default defineNode({
  id: 'choice',
  version: 1,
  title: 'Choice',
  summary: 'Which of the matches a copying method takes, and how it finds them.',
  help: 'Always taking the best fits most closely, and repeats the same few places. Drawing among good matches gives variety, and joins that show more. The picture shows the costs of some places, with those that may be drawn in colour.',
  formula: String.raw`P(q) \propto \exp\left(-C(q) / k\sigma^2\right)`,
  inputs: {},
  params: {
    rule: choice({
      label: 'Rule',
      help: 'Near the best and Threshold draw evenly among the matches that they allow. By temperature, a match is the likelier the less it costs. At random ignores the cost.',
      options: {
        best: 'The best',
        'near-best': 'Near the best',
        threshold: 'Threshold',
        temperature: 'By temperature',
        random: 'At random',
      },
      default: 'near-best',
      main: true,
    }),
    tolerance: number({
      label: 'Tolerance',
      help: 'How much worse than the best a match may be.',
      default: BEST.tolerance,
      min: 0,
      max: 2,
      when: { rule: ['near-best'] },
    }),
    threshold: number({
      label: 'Threshold',
      help: "The largest RMS difference, as a share of the neighbourhood's own RMS. If no match is under it, the best is taken.",
      default: BEST.threshold,
      min: 0,
      max: 2,
      slider: [0, 0.5],
      when: { rule: ['threshold'] },
    }),
    temperature: number({
      label: 'Temperature',
      help: "k: a match is drawn with probability exp(−C/kσ²), for a mean squared difference C and the exemplar's variance σ².",
      default: BEST.temperature,
      min: 0,
      max: 10,
      slider: [0.001, 1],
      logarithmic: true,
      when: { rule: ['temperature'] },
    }),
    search: choice({
      label: 'Search',
      help: "Exact search compares every place. PatchMatch tries the neighbours' continuations and random places, then ever nearer to the best of those. A tree (tree-structured vector quantisation) serves causal windows. Both are quicker on a large exemplar, and rougher.",
      options: { exact: 'Exact search', 'patch-match': 'PatchMatch', tree: 'Tree search' },
      default: 'exact',
    }),
    iterations: integer({
      label: 'Iterations',
      help: 'Rounds of random search for each step.',
      default: BEST.iterations,
      min: 1,
      max: 64,
      slider: [1, 16],
      when: { search: ['patch-match'] },
    }),
    backtracks: integer({
      label: 'Backtracks',
      help: 'How many more leaves of the tree are looked at.',
      default: BEST.backtracks,
      min: 0,
      max: 256,
      slider: [0, 32],
      when: { search: ['tree'] },
    }),
  },
  outputs: { choice: part('Choice', 'choice') },
  run: (_, params) => ({ choice: { kind: 'choice' as const, choice: { ...params } } }),
});
