import * as tf from '@tensorflow/tfjs-core';
import { primitives } from '../backends/active-primitives.ts';
import { sizeOfImage } from '../image/tensors.ts';
import { Arena } from '../kernels/arena.ts';
import { kernels } from '../kernels/pool.ts';
import { PatchField, usableCentres } from '../patches/patch-field.ts';
import { assertMinimumSide } from '../patches/work.ts';
import type { Random } from '../random.ts';
import { withKnownGradient } from '../tensor/with-gradient.ts';
import type { Features, Loss } from '../values.ts';
import { perLayer, type Scaling, varianceOf } from './common.ts';

export type PatchTargets = { map: tf.Tensor4D; usable: Int32Array; weight: tf.Tensor }[];

/** Pads the channels to a multiple of 4, as the kernels require. */
function widened(map: tf.Tensor4D): tf.Tensor4D {
  const spare = -map.shape[3] & 3;
  return spare ? tf.concat([map, tf.zeros(map.shape.with(3, spare) as tf.Tensor4D['shape'])], 3) : map;
}

export function patchTargets({ layers }: Features, patch: number, scaling: Scaling): PatchTargets {
  return layers.map(({ name, map }) => {
    assertMinimumSide(`Patches of ${name} need an exemplar's map`, sizeOfImage({ pixels: map }), patch);
    return {
      map: widened(map),
      usable: usableCentres(sizeOfImage({ pixels: map }), patch >> 1),
      weight: scaling === 'paper' ? tf.scalar(1) : tf.div(1 / map.shape[3], varianceOf(map)),
    };
  });
}

/** The mean squared difference of each patch to its match, summed over channels. The gradient is ∝ x − vote. */
export function patchLoss(
  candidate: Features,
  targets: PatchTargets,
  { patch, sweeps }: { patch: number; sweeps: number },
  random: Random,
): Loss {
  const loss = perLayer('Patches', candidate, (map, layer) => {
    const { map: source, usable, weight } = targets[layer];
    assertMinimumSide(
      `Patches of ${candidate.layers[layer].name} need a candidate's map`,
      sizeOfImage({ pixels: map }),
      patch,
    );
    const options = {
      target: sizeOfImage({ pixels: map }),
      source: sizeOfImage({ pixels: source }),
      vectors: source.shape[3] / 4,
      radius: patch >> 1,
      tile: candidate.tiles,
    };
    const error = withKnownGradient(widened(map), (x) => {
      const [batch, height, width, channels] = x.shape;
      const shares = new Float32Array(batch * height * width);
      let value = 0;
      const voted = primitives().inKernelMemory([x, source], x.shape, (out, [ours, theirs]) => {
        const arena = new Arena();
        try {
          kernels().heap.floats(out, x.size).fill(0);
          for (let image = 0; image < batch; image++) {
            const field = new PatchField(options, usable, random, arena);
            const start = image * height * width;
            const values = field.centres.length * patch * patch;
            for (let sweep = 0; sweep < sweeps; sweep++) field.sweep(ours + start * channels * 4, theirs, 16);
            field.vote(out + start * channels * 4, theirs);
            value += field.totalError() / values;
            shares.set(
              field.totals.map((total) => (2 * total) / values),
              start,
            );
          }
        } finally {
          arena.dispose();
        }
      });
      return {
        value: tf.scalar(value),
        gradient: tf.mul<tf.Tensor4D>(tf.sub(x, voted), tf.tensor4d(shares, [batch, height, width, 1])),
      };
    });
    return tf.mul(error, weight);
  });
  return { ...loss, random: true };
}
