import * as tf from '@tensorflow/tfjs-core';
import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { choice, number } from '../../graph-runtime/node-api/params.ts';
import { mainMap, mapOf, namedChannels } from '../../ops/image/channels.ts';
import { filterInStrips } from '../../ops/image/regions.ts';
import { asGrey, sumAlong } from '../../ops/tensor/basics.ts';
import { resample } from '../../ops/tensor/resample.ts';
import { filterTaps, paddingsOf, type Taps } from '../../ops/tensor/taps.ts';
import { edgesOf, type Image } from '../../ops/values.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { borders, withBorders } from './borders.ts';

function normalsOf(image: Image, depth: number, greenUp: boolean): tf.Tensor4D {
  const height = asGrey(image.pixels);
  const taps = (axis: number, ...weights: number[]): Taps =>
    filterTaps(height.shape[axis], height.shape[axis], -1, 1, paddingsOf(edgesOf(image))[axis - 1], ...weights);
  const right = resample(height, taps(1, 0.25, 0.5, 0.25), taps(2, -0.5, 0, 0.5));
  const down = resample(height, taps(1, -0.5, 0, 0.5), taps(2, 0.25, 0.5, 0.25));
  const green = tf.mul<tf.Tensor4D>(down, greenUp ? depth : -depth);
  const normal = tf.concat([tf.mul<tf.Tensor4D>(right, -depth), green, tf.onesLike(height)], 3);
  return tf.add<tf.Tensor4D>(tf.div(normal, tf.mul(tf.sqrt(sumAlong(tf.square(normal), [3])), 2)), 0.5);
}

export default defineNode({
  id: 'normal-map',
  version: 2,
  title: 'Normal map',
  summary: 'Turns a height map into the direction of the surface at each pixel, for 3D programs.',
  help: "It reads the image's height map, or else its brightness. If that tiles, so does this.",
  formula: String.raw`n \propto (-d\,\partial_x h,\ -d\,\partial_y h,\ 1)`,
  inputs: { image: multichannel('Height') },
  params: {
    depth: number({
      label: 'Depth',
      help: 'How far white stands above black.',
      default: 6,
      min: 0,
      max: 1000,
      unit: 'px',
      slider: [0, 32],
      main: true,
    }),
    convention: choice({
      label: 'Convention',
      help: 'Green points up for Blender, Godot and Unity, and down for Unreal.',
      options: { opengl: 'OpenGL (green up)', directx: 'DirectX (green down)' },
      default: 'opengl',
    }),
    borders: borders(),
  },
  outputs: { image: image('Normals') },
  async run(inputs, { depth, convention, borders }, context) {
    const image = await withBorders(inputs.image, borders, context);
    const normals = filterInStrips([image], 1, (strip) => ({
      ...strip,
      pixels: normalsOf(mapOf(strip, 'height') ?? mainMap(strip), depth, convention === 'opengl'),
    }));
    const channels = convention === 'opengl' ? namedChannels('normal', 3) : namedChannels('data', 3, 'normalDX');
    return { image: { ...normals, channels, encoding: undefined } };
  },
});
