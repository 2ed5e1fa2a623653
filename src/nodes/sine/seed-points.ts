import * as tf from '@tensorflow/tfjs-core';
import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { choice, integer, strokes } from '../../graph-runtime/node-api/params.ts';
import { paintedOver } from '../../ops/image/masks.ts';
import { FIGURES } from '../../ops/sine/seed-training.ts';
import { papers } from '../catalog/papers.ts';
import { image } from '../wire-types/image/index.ts';

export default defineNode({
  id: 'seed-points',
  version: 1,
  title: 'Seed points',
  summary: 'The few labelled points that a sine network is trained on.',
  help: 'It is a small picture: white points are +1, black points −1, and grey is no point. Place your own in the viewer. The 32 px square has 124.',
  source: papers.wu2000,
  inputs: {},
  params: {
    figure: choice({
      label: 'Figure',
      help: 'The points lie on its edges. Each figure leads to other textures.',
      options: {
        square: 'Square',
        circle: 'Circle',
        diamond: 'Diamond',
        cross: 'Cross',
        diagonals: 'Diagonals',
        none: 'Placed only',
      },
      default: 'square',
      main: true,
    }),
    side: integer({ label: 'Side', help: 'Of the figure.', default: 32, min: 4, max: 128, unit: 'px' }),
    strokes: strokes({ label: 'Points', help: 'The points that you placed.', pens: ['Place +1', 'Place −1'] }),
  },
  outputs: { image: image('Points') },
  run(_, { figure, side, strokes }) {
    const grey = new Float32Array(side * side).map(
      (__, i) => (FIGURES[figure](i % side, Math.floor(i / side), side - 1) + 1) / 2,
    );
    return { image: { pixels: paintedOver(tf.tensor4d(grey, [1, side, side, 1]), strokes), tiles: false } };
  },
});
