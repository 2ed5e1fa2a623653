import { defineNode, pointwise } from '../../graph-runtime/node-api/define.ts';
import { InputError } from '../../ops/errors.ts';
import { mapNames, mapOf } from '../../ops/image/channels.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { mapParams, nameFor } from './map-choice.ts';

const PYTHON = `
def pick_map(image, name):
    maps = split_maps(image)
    if name not in maps:
        raise InputError(f"The image has no map {name!r}, only {list(maps)}.")
    return join_maps({name: maps[name]}, image.tiles)`;

export default defineNode({
  id: 'pick-map',
  version: 1,
  title: 'Pick map',
  summary: 'Takes one map out of an image: its colour, alpha, normals, height, or other data.',
  inputs: { image: multichannel() },
  params: mapParams('colour'),
  outputs: { image: image() },
  differentiable: true,
  locality: pointwise,
  cheap: true,
  run({ image }, params) {
    const map = mapOf(image, nameFor(params));
    if (!map) throw new InputError(`The image has no map "${nameFor(params)}", only ${mapNames(image).join(', ')}.`);
    return { image: map };
  },
  pytorch: ({ image }, params, py) => py.call(py.define(PYTHON), [image], { name: nameFor(params) }),
});
