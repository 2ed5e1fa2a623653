import * as tf from '@tensorflow/tfjs-core';
import { defineNode, pointwise } from '../../graph-runtime/node-api/define.ts';
import { integer } from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import { assertPyramid } from '../../ops/features/pyramid.ts';
import { features } from '../wire-types/features.ts';
import { image } from '../wire-types/image/index.ts';

const PYTHON = `
def pick_level(pyramid, level):
    levels = pyramid_levels(pyramid)
    if level > len(levels):
        raise InputError(f"There is no level {level}: the pyramid has {len(levels)}.")
    is_band = pyramid.kind == "laplacian" and level < len(levels)
    return Image(levels[level - 1] + 0.5 * is_band, pyramid.tiles)`;

export default defineNode({
  id: 'pick-level',
  version: 1,
  title: 'Pick level',
  summary: 'Takes one level of a pyramid as an image.',
  help: 'A Laplacian band swings about zero, so mid-grey is added to it.',
  inputs: { pyramid: features('Pyramid') },
  params: { level: integer({ label: 'Level', help: '1 is the finest.', default: 2, min: 1, max: 12, main: true }) },
  outputs: { image: image() },
  differentiable: true,
  locality: pointwise,
  run({ pyramid }, { level }) {
    assertPyramid(pyramid);
    const { layers, kind, tiles, warp } = pyramid;
    if (level > layers.length) throw new InputError(`There is no level ${level}: the pyramid has ${layers.length}.`);
    const { map } = layers[level - 1];
    return {
      image: {
        pixels: kind === 'laplacian' && level < layers.length ? tf.add<tf.Tensor4D>(map, 0.5) : map,
        tiles,
        warp,
      },
    };
  },
  pytorch: ({ pyramid }, params, py) => py.call(py.define(PYTHON), [pyramid], params),
});
