import * as tf from '@tensorflow/tfjs-core';
import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { periodicPart } from '../../ops/tensor/fourier.ts';
import { papers } from '../catalog/papers.ts';
import { image, multichannel } from '../wire-types/image/index.ts';

export default defineNode({
  id: 'periodic-part',
  version: 1,
  title: 'Periodic part',
  summary: 'Splits an image into a part that tiles and a smooth rest.',
  help: "The rest s is the smoothest picture that has the image's jumps across its borders, v. Without it the spectrum loses the bright cross that those jumps make. Smooth has mid-grey added.",
  formula: String.raw`\hat s = \frac{\hat v}{4 - 2\cos(2\pi q / H) - 2\cos(2\pi p / W)}`,
  source: papers.moisan2011,
  inputs: { image: multichannel() },
  params: {},
  outputs: { image: image('Periodic'), smooth: image('Smooth') },
  run({ image: { pixels, warp, channels, encoding } }) {
    const periodic = periodicPart(pixels);
    return {
      image: { pixels: periodic, tiles: true, warp, channels, encoding },
      smooth: { pixels: tf.add<tf.Tensor4D>(tf.sub(pixels, periodic), 0.5), tiles: false, warp, channels, encoding },
    };
  },
});
