import * as tf from '@tensorflow/tfjs-core';
import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { integer, number, seed } from '../../graph-runtime/node-api/params.ts';
import { CellGrid, cellsUnder } from '../../ops/automata/cell-grid.ts';
import { cellSizeOf, lanesOf, scalesOf } from '../../ops/automata/model.ts';
import { atResolution, hasDerivativeFilters, timeStepOf } from '../../ops/automata/resolution.ts';
import { assertFitsInMemory } from '../../ops/backends/memory.ts';
import { InputError } from '../../ops/errors.ts';
import { toRaster } from '../../ops/image/bitmap.ts';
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
  help: `Where Erase is bright, the grown cells are made new and given time to heal. Frames is a video of the run, of at most ${VIDEO.side} px of it. Cells has every channel, the hidden ones too. The size is in pixels, also for a model with a decoder, whose cells cover several; they stretch a little if a whole number of them does not fit.`,
  formula: String.raw`s \leftarrow s + \Delta t\, m \odot f(s,\ \nabla s / \Delta x,\ \nabla^2 s / \Delta x^2)`,
  source: papers.mordvintsev2021,
  departures: 'Magnification and Time step follow Pajouheshgar et al. (2024), "NoiseNCA".',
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
    magnification: number({
      label: 'Magnification',
      help: 'Enlarges the pattern by running the rule on a finer grid: Δx is 1 over this. Twice the size takes four times the steps. It suits a noise-seeded rule best.',
      default: 1,
      min: 0.5,
      max: 4,
      added: true,
    }),
    timeStep: number({
      label: 'Time step',
      help: 'Δt. Below 1, each update is made in several smaller steps, so the pattern moves more smoothly.',
      default: 1,
      min: 0.05,
      max: 1,
      added: true,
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
  effort: ({ updates, healing, magnification, timeStep }) =>
    ((updates + healing) * Math.max(1, magnification ** 2)) / timeStep / 50,
  async run({ model, erase }, params, context, task) {
    const { width, height, rotation, tile: tiles, seed } = params;
    const cellSize = cellSizeOf(model);
    const grownSide = (side: number, axis: 'x' | 'y'): number =>
      tilesAlong(tiles, axis) ? side : (Math.ceil(side / cellSize) + MARGIN) * cellSize;
    const grown = { width: grownSide(width, 'x'), height: grownSide(height, 'y') };
    const cellBytes = (scalesOf(model) > 1 ? 48 : 16) * lanesOf(model);
    assertFitsInMemory([{ fixed: 0, perPixel: cellBytes / cellSize ** 2 + 32 }], grown.height, grown.width);
    if (!hasDerivativeFilters(model)) {
      if (rotation !== 0) context.note('This model has learned filters, so it cannot be turned.');
      if (params.magnification !== 1) context.note('This model has learned filters, so it cannot be magnified.');
    }
    const [updates, healing] = [params.updates, params.healing].map((time) =>
      Math.round(time / timeStepOf(model, params)),
    );
    const erased = erase && (await readOnce(() => maskOver(erase, tf.zeros([1, height, width, 1])))).data;
    const total = updates + (erased ? healing : 0);
    const view = { width: Math.min(width, VIDEO.side), height: Math.min(height, VIDEO.side) };
    const video: Frames = { width: view.width, height: view.height, frames: [], rate: VIDEO.rate, pause: VIDEO.pause };
    const grid = new CellGrid(atResolution(model, params), grown, seed);
    const picture = (): Image => toImage(grid.picture({ width, height }), tiles);
    try {
      grid.turnTo(rotation);
      for (let done = 0; ; done++) {
        if (erased && done === updates) grid.erase((x, y) => x < width && y < height && erased[y * width + x] > 0.5);
        if (done === total || done >= (video.frames.length * total) / (VIDEO.frames - 1))
          video.frames.push({ step: done, rgba: toRaster(grid.picture(view)).rgba });
        if (done === total) break;
        await task.tick({ done, total, preview: () => ({ image: picture() }) });
        grid.update();
      }
      const advice = params.magnification === 1 ? 'Train the automaton for longer.' : 'Lower Time step.';
      if (grid.hasDiverged()) throw new InputError(`The cells grew without bound. ${advice}`);
      if (grid.reseeded > 0)
        context.note(`Places that were seeded afresh because a cell went beyond ±${model.bound}: ${grid.reseeded}.`);
      const all = tf.tensor4d(grid.cells, [1, grid.size.height, grid.size.width, lanesOf(model)]);
      const [map] = tf.split<tf.Tensor4D>(all, [model.channels, lanesOf(model) - model.channels], 3);
      const layers = [{ name: 'cells', map: crop(map, { left: 0, top: 0, ...cellsUnder(model, params) }, 'wrap') }];
      return { image: picture(), frames: video, cells: { source: model.name, layers, tiles } satisfies Features };
    } finally {
      grid.dispose();
    }
  },
});
