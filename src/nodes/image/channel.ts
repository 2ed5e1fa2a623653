import { defineNode, pointwise } from '../../graph-runtime/node-api/define.ts';
import { integer } from '../../graph-runtime/node-api/params.ts';
import { asFeatures } from '../../ops/features/layers.ts';
import { channelOf } from '../../ops/tensor/basics.ts';
import type { Features, Image } from '../../ops/values.ts';
import { chosen, chosenInPytorch, layers } from '../features/layer-choice.ts';
import { imageOrFeatures } from '../wire-types/features.ts';
import { image } from '../wire-types/image/index.ts';

const PYTHON = `
def pick_channel(features, channel):
    return Image(channel_of(next(iter(features.layers.values())), channel), features.tiles)`;

export default defineNode({
  id: 'channel',
  version: 1,
  title: 'Channel',
  summary: "Picks one channel of an image, or one map of a network's layer, as a grey image.",
  inputs: { image: { ...imageOrFeatures(), adapt: (value: unknown) => asFeatures(value as Features | Image) } },
  params: {
    channel: integer({
      label: 'Channel',
      help: 'From 1. Red, green and blue are 1, 2 and 3, and any other maps follow.',
      default: 1,
      min: 1,
      max: 4096,
      slider: [1, 64],
      main: true,
    }),
    layers: { ...layers('image'), help: 'The first chosen layer is used.' },
  },
  outputs: { image: image() },
  differentiable: true,
  locality: pointwise,
  run: ({ image }, { channel, layers }, context) => ({
    image: {
      pixels: channelOf(chosen(image, layers, context).layers[0].map, channel),
      tiles: image.tiles,
      warp: image.warp,
    },
  }),
  pytorch({ image }, { channel, layers }, py) {
    const wire = py.wire('image');
    const features = wire?.type === 'image' ? py.call('as_features', [wire.value]) : image;
    return py.call(py.define(PYTHON), [chosenInPytorch(features, 'image', layers, py)], { channel });
  },
});
