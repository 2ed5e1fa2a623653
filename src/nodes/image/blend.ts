import * as tf from '@tensorflow/tfjs-core';
import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { choice, number } from '../../graph-runtime/node-api/params.ts';
import { maskOver, stretchedOver } from '../../ops/image/masks.ts';
import { sameSize, sizeText } from '../../ops/tensor/basics.ts';
import { commonTiling } from '../../ops/values.ts';
import { image } from '../wire-types/image/index.ts';
import { amount } from '../wire-types/number.ts';

const MODES = {
  normal: (_: tf.Tensor, over: tf.Tensor): tf.Tensor => over,
  add: (base: tf.Tensor, over: tf.Tensor): tf.Tensor => tf.add(base, over),
  multiply: (base: tf.Tensor, over: tf.Tensor): tf.Tensor => tf.mul(base, over),
  difference: (base: tf.Tensor, over: tf.Tensor): tf.Tensor => tf.abs(tf.sub(base, over)),
};

export default defineNode({
  id: 'blend',
  version: 1,
  title: 'Blend',
  summary: 'Lays one image over another, everywhere or under a mask.',
  help: 'The result has the size of Base; the other pictures are stretched to it.',
  inputs: { base: image('Base'), over: image('Over'), mask: optional(image('Mask')), amount: optional(amount()) },
  params: {
    mode: choice({
      label: 'Mode',
      help: 'What the two make where Over counts in full.',
      options: { normal: 'Normal', add: 'Add', multiply: 'Multiply', difference: 'Difference' },
      default: 'normal',
    }),
    amount: number({
      label: 'Amount',
      help: 'How much Over counts. A wired Number takes its place.',
      default: 0.5,
      min: 0,
      max: 1,
      main: true,
    }),
  },
  outputs: { image: image() },
  differentiable: true,
  run({ base, over, mask, amount }, params, context) {
    const { pixels } = base;
    if (!sameSize(pixels, over.pixels))
      context.note(`Over is stretched from ${sizeText(over.pixels)} to ${sizeText(pixels)}.`);
    const share = tf.mul(mask ? maskOver(mask, pixels) : 1, amount ?? params.amount);
    const full = MODES[params.mode](pixels, stretchedOver(over, pixels));
    return {
      image: {
        pixels: tf.add<tf.Tensor4D>(pixels, tf.mul(tf.sub(full, pixels), share)),
        tiles: commonTiling(base.tiles, over.tiles, mask?.tiles ?? true),
        warp: base.warp,
      },
    };
  },
});
