import * as tf from '@tensorflow/tfjs-core';
import { defineNode, optional, pointwise } from '../../graph-runtime/node-api/define.ts';
import { choice, number } from '../../graph-runtime/node-api/params.ts';
import { joinMaps, mainMap, mapNames, mapOf, mapsOf } from '../../ops/image/channels.ts';
import { maskOver, stretchedOver } from '../../ops/image/masks.ts';
import { filterInStrips } from '../../ops/image/regions.ts';
import { sameSize, sizeText } from '../../ops/tensor/basics.ts';
import { commonTiling, type Image } from '../../ops/values.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { amount } from '../wire-types/number.ts';

const MODES = {
  normal: (_: tf.Tensor, over: tf.Tensor): tf.Tensor => over,
  add: (base: tf.Tensor, over: tf.Tensor): tf.Tensor => tf.add(base, over),
  multiply: (base: tf.Tensor, over: tf.Tensor): tf.Tensor => tf.mul(base, over),
  difference: (base: tf.Tensor, over: tf.Tensor): tf.Tensor => tf.abs(tf.sub(base, over)),
};

const PYTHON = `
def blend_images(base, over, amount, mask=None, *, mode):
    share = amount * mask_over(mask, base.pixels) if mask else amount
    maps, others = split_maps(base), split_maps(over._replace(pixels=stretched_over(over, base.pixels)))
    for i, (name, a) in enumerate(maps.items()):
        b = others.get(name) if i else next(iter(others.values()))
        if b is not None:
            full = a + b if mode == "add" else a * b if mode == "multiply" else (a - b).abs() if mode == "difference" else b
            maps[name] = a + (full - a) * share
    return join_maps(maps, common_tiling(base.tiles, over.tiles, mask.tiles if mask else True))`;

export default defineNode({
  id: 'blend',
  version: 1,
  title: 'Blend',
  summary: 'Lays one image over another, everywhere or under a mask.',
  help: 'The result has the size of Base; the other pictures are stretched to it. Besides the colour, the maps that both have are blended.',
  inputs: {
    base: multichannel('Base'),
    over: multichannel('Over'),
    mask: optional(image('Mask')),
    amount: optional(amount()),
  },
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
  locality: pointwise,
  run({ base, over, mask, amount }, params, context) {
    const { pixels } = base;
    if (!sameSize(pixels, over.pixels))
      context.note(`Over is stretched from ${sizeText(over.pixels)} to ${sizeText(pixels)}.`);
    const blend = (below: Image, above: Image, weights?: Image): Image => {
      const share = tf.mul(weights?.pixels ?? 1, amount ?? params.amount);
      const maps = mapsOf(below).map((map, i) => {
        const other = i === 0 ? mainMap(above) : mapOf(above, mapNames(map)[0]);
        if (!other) return map;
        const full = MODES[params.mode](map.pixels, other.pixels);
        const blended = tf.add<tf.Tensor4D>(map.pixels, tf.mul(tf.sub(full, map.pixels), share));
        const channels = blended.shape[3] === map.pixels.shape[3] ? map.channels : i === 0 ? undefined : other.channels;
        return { ...map, pixels: blended, channels };
      });
      return joinMaps(maps);
    };
    const unused = mapNames(over)
      .slice(1)
      .filter((name) => !mapNames(base).includes(name));
    if (unused.length > 0) context.note(`Base has no ${unused.join(' or ')}, so that of Over is not used.`);
    const inputs = [
      base,
      { ...over, pixels: stretchedOver(over, pixels) },
      ...(mask ? [{ ...mask, pixels: maskOver(mask, pixels) }] : []),
    ];
    const tiles = commonTiling(base.tiles, over.tiles, mask?.tiles ?? true);
    return { image: { ...filterInStrips(inputs, 0, blend), tiles, sheet: undefined } };
  },
  pytorch: ({ base, over, mask, amount }, params, py) =>
    py.call(py.define(PYTHON), [base, over, amount ?? py.literal(params.amount), mask], { mode: params.mode }),
});
