import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { choice, integer, number, toggle } from '../../graph-runtime/node-api/params.ts';
import type { Neighbourhood } from '../../ops/copying/method.ts';
import { LEAST_PATCH } from '../../ops/patches/patch-plan.ts';
import { coherence, oddSide, passes, reach } from '../pixels/neighbourhood.ts';
import { part } from '../wire-types/part/index.ts';

const BLOCKS = { shape: ['overlap'] };
const PATCHES = { shape: ['overlap', 'whole'] };
const PIXELS = { shape: ['causal', 'full'] };
const SIZED = { shape: ['overlap', 'causal', 'full'] };

export default defineNode({
  id: 'neighbourhood',
  version: 1,
  title: 'Neighbourhood',
  summary: 'What a copying method copies in one step, and which pixels around it are compared.',
  help: 'A patch is compared where it overlaps the picture so far. A single pixel is compared by the window around it. Either should span the largest feature that is to be kept: a smaller one breaks shapes, and a larger one copies more of the exemplar as it is.',
  inputs: {},
  params: {
    shape: choice({
      label: 'Shape',
      help: "A patch's overlap lays blocks on a grid. Whole patch slides as much of the exemplar as fits over the picture. A causal window is the half before a pixel in reading order, and a full one is all that is known around it.",
      options: { overlap: "Patch's overlap", whole: 'Whole patch', causal: 'Causal window', full: 'Full window' },
      default: 'overlap',
      main: true,
    }),
    patch: integer({
      label: 'Patch',
      help: 'The largest side of a patch. It should hold one whole element of the texture.',
      default: 64,
      min: LEAST_PATCH,
      max: 1024,
      unit: 'px',
      slider: [8, 256],
      logarithmic: true,
      when: BLOCKS,
    }),
    overlap: number({
      label: 'Overlap',
      help: "The share of a patch's side that lies over its neighbour. More gives the join more room.",
      default: 0.17,
      min: 0.05,
      max: 0.5,
      when: PATCHES,
    }),
    window: { ...oddSide('Window', 'The side of the window.', 9, 63), main: false, when: PIXELS },
    weights: choice({
      label: 'Weights',
      help: 'With Gaussian weights, pixels count more the nearer they are to the middle.',
      options: { uniform: 'Uniform', gaussian: 'Gaussian' },
      default: 'uniform',
      when: SIZED,
    }),
    parent: toggle({
      label: 'Parent level',
      help: 'When the Order is coarse to fine, what the coarser level made of the place is compared too.',
      default: true,
      when: SIZED,
    }),
    barred: choice({
      label: 'Do not continue',
      help: 'A patch that goes on where its neighbour left off fits perfectly, so it always wins and the result is the exemplar again. This rules such patches out.',
      options: { beside: 'The patches beside it', all: 'Any patch under it', none: 'Allow it' },
      default: 'beside',
      when: BLOCKS,
    }),
    reach: { ...reach(), when: PIXELS },
    passes: { ...passes(), when: PIXELS },
    coherence: { ...coherence(), when: PIXELS },
    mirror: toggle({
      label: 'Mirror',
      help: 'Also copies from mirrored exemplars. It gives variety, but turns the light around.',
      default: false,
      when: PATCHES,
    }),
    rotate: toggle({
      label: 'Rotate',
      help: 'Also copies from the exemplar turned by right angles.',
      default: false,
      when: PATCHES,
    }),
    scale: number({
      label: 'Scale by',
      help: 'Above 1, also copies from the exemplar enlarged and shrunk by this.',
      default: 1,
      min: 1,
      max: 2,
      when: PATCHES,
    }),
  },
  outputs: { neighbourhood: part('Neighbourhood', 'neighbourhood') },
  run(_, { shape, patch, overlap, window, weights, parent, barred, reach, passes, coherence, mirror, rotate, scale }) {
    const neighbourhood: Neighbourhood =
      shape === 'overlap' || shape === 'whole'
        ? { shape, size: patch, overlap, weights, parent, barred, mirror, rotate, scale }
        : { shape, size: window, weights, parent, reach, passes, coherence };
    return { neighbourhood: { kind: 'neighbourhood' as const, neighbourhood } };
  },
});
