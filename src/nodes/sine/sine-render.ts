import * as tf from '@tensorflow/tfjs-core';
import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { number } from '../../graph-runtime/node-api/params.ts';
import { drawRows, fittedTo } from '../../ops/sine/network.ts';
import { image } from '../wire-types/image/index.ts';
import { size, tile } from '../wire-types/image/params.ts';
import { model } from '../wire-types/model/index.ts';

/** Rows drawn between two checks for cancellation. */
const ROWS = 16;

export default defineNode({
  id: 'sine-render',
  version: 1,
  title: 'Sine render',
  summary: 'Draws a sine network at any size, in grey.',
  help: 'To tile, each wave of the first layer is moved to the nearest that fits the picture a whole number of times, which changes a small picture more than a large one.',
  inputs: { model: model('Network', 'sine') },
  params: {
    ...size(256),
    zoom: number({
      label: 'Zoom',
      help: 'Magnifies the pattern. It stays sharp, since it is a formula.',
      default: 1,
      min: 0.1,
      max: 100,
      slider: [0.25, 16],
      logarithmic: true,
      main: true,
    }),
    tile: tile(),
  },
  outputs: { image: image() },
  onCpu: true,
  async run({ model }, { width, height, zoom, tile: tiles }, _, task) {
    const network = fittedTo(model, width / zoom, height / zoom, tiles);
    const grey = new Float32Array(width * height);
    for (let top = 0; top < height; top += ROWS) {
      await task.tick({ done: top, total: height });
      grey.set(drawRows(network, width, top, Math.min(ROWS, height - top), zoom), top * width);
    }
    return { image: { pixels: tf.tensor4d(grey, [1, height, width, 1]), tiles } };
  },
});
