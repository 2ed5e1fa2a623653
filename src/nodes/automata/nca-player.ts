import * as tf from '@tensorflow/tfjs-core';
import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { integer, number, seed } from '../../graph-runtime/node-api/params.ts';
import { canTurn, CellGrid } from '../../ops/automata/cell-grid.ts';
import { lanesOf } from '../../ops/automata/model.ts';
import { assertFitsInMemory } from '../../ops/backends/memory.ts';
import { InputError } from '../../ops/errors.ts';
import { cropBitmap, toRaster } from '../../ops/image/bitmap.ts';
import { maskOver } from '../../ops/image/masks.ts';
import { readOnce, toImage } from '../../ops/image/tensors.ts';
import { crop } from '../../ops/tensor/resample.ts';
import { type Features, type Frames, type Image, tilesAlong } from '../../ops/values.ts';
import { papers } from '../catalog/papers.ts';
import { features } from '../wire-types/features.ts';
import { frames } from '../wire-types/frames.ts';
import { image } from '../wire-types/image/index.ts';
import { size, tile } from '../wire-types/image/params.ts';
import { model } from '../wire-types/model/index.ts';

/** Cells that are grown beyond the edges of a picture that is not to tile. */
const MARGIN = 32;
const VIDEO = { frames: 48, side: 512, rate: 12, pause: 1000 };

const count = { min: 0, max: 100_000, slider: [0, 2000] } as const;

export default defineNode({
  id: 'nca-player',
  version: 1,
  title: 'NCA player',
  summary: 'Grows a trained automaton at any size. In the viewer it runs live, and heals where you erase it.',
  help: `Where Erase is bright, the grown cells are made new and given time to heal. Frames is a video of the run, of at most ${VIDEO.side} px of it. Cells has every channel, the hidden ones too.`,
  source: papers.mordvintsev2021,
  inputs: { model: model('Model', 'automaton'), erase: optional(image('Erase')) },
  params: {
    ...size(128),
    updates: integer({ label: 'Updates', help: 'How long it grows.', default: 300, ...count, main: true }),
    rotation: number({
      label: 'Rotation',
      help: 'Turns the gradient filters of the perception, and with them the texture, clockwise.',
      default: 0,
      min: -360,
      max: 360,
      unit: '°',
      slider: [-180, 180],
    }),
    healing: integer({
      label: 'Healing',
      help: 'The updates after erasing, if Erase is wired.',
      default: 300,
      ...count,
    }),
    tile: tile(),
    seed: seed(),
  },
  outputs: { image: image(), frames: frames(), cells: features('Cells') },
  onCpu: true,
  live: true,
  effort: ({ updates, healing }) => (updates + healing) / 50,
  async run({ model, erase }, { width, height, updates, rotation, healing, tile: tiles, seed }, context, task) {
    const gridSize = {
      width: width + (tilesAlong(tiles, 'x') ? 0 : MARGIN),
      height: height + (tilesAlong(tiles, 'y') ? 0 : MARGIN),
    };
    assertFitsInMemory([{ fixed: 0, perPixel: 16 * lanesOf(model) + 32 }], gridSize.height, gridSize.width);
    if (rotation !== 0 && !canTurn(model)) context.note('This model has learned filters, so it cannot be turned.');
    const erased = erase && (await readOnce(() => maskOver(erase, tf.zeros([1, height, width, 1])))).data;
    const total = updates + (erased ? healing : 0);
    const view = { left: 0, top: 0, width: Math.min(width, VIDEO.side), height: Math.min(height, VIDEO.side) };
    const video: Frames = { width: view.width, height: view.height, frames: [], rate: VIDEO.rate, pause: VIDEO.pause };
    const grid = new CellGrid(model, gridSize, seed);
    const picture = (): Image => toImage(cropBitmap(grid.picture(), { left: 0, top: 0, width, height }), tiles);
    try {
      grid.turnTo(rotation);
      for (let done = 0; ; done++) {
        if (erased && done === updates) grid.erase((x, y) => x < width && y < height && erased[y * width + x] > 0.5);
        if (done === total || done >= (video.frames.length * total) / (VIDEO.frames - 1))
          video.frames.push({ step: done, rgba: toRaster(cropBitmap(grid.picture(), view)).rgba });
        if (done === total) break;
        await task.tick({ done, total, preview: () => ({ image: picture() }) });
        grid.update();
      }
      if (grid.hasDiverged()) throw new InputError('The cells grew without bound. Train the automaton for longer.');
      const all = tf.tensor4d(grid.cells, [1, gridSize.height, gridSize.width, lanesOf(model)]);
      const [map] = tf.split<tf.Tensor4D>(all, [model.channels, lanesOf(model) - model.channels], 3);
      const layers = [{ name: 'cells', map: crop(map, { left: 0, top: 0, width, height }, 'wrap') }];
      return { image: picture(), frames: video, cells: { source: model.name, layers, tiles } satisfies Features };
    } finally {
      grid.dispose();
    }
  },
});
