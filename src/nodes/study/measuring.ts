// Scores pictures against an exemplar, for Measure and Compare.
import * as tf from '@tensorflow/tfjs-core';
import type { LoadContext, Task } from '../../graph-runtime/node-api/define.ts';
import { assertFitsInMemory } from '../../ops/backends/memory.ts';
import type { Bitmap } from '../../ops/image/bitmap.ts';
import { readOnce, toImage } from '../../ops/image/tensors.ts';
import { BLOCK, blockFinder, quantised, seamOf } from '../../ops/measures/pixel-measures.ts';
import type { Measures } from '../../ops/measures/table.ts';
import { gramsOf, structureError, textureDistance, unlikeness } from '../../ops/measures/tensor-measures.ts';
import { modelTitle } from '../../ops/networks/layers.ts';
import type { Network } from '../../ops/values.ts';
import { extractFeatures, type LoadedNetwork, loadNetwork, networkFootprint } from '../features/load-network.ts';

/** Blocks between two checks for cancellation. */
const BLOCKS_PER_TICK = 64;

/** The settings are fixed, so that figures can be compared: VGG's are those of the reference script. */
export function loadJudge(network: Network | undefined, context: LoadContext): Promise<LoadedNetwork> {
  const model = network?.model ?? 'wavelet';
  context.note(`Distance by ${modelTitle(model)}.`);
  return loadNetwork({ model, padding: model === 'wavelet' ? 'mirror' : 'zero', pooling: 'average' }, [], context);
}

async function numberOf(compute: () => tf.Scalar): Promise<number> {
  return (await readOnce(compute)).data[0];
}

export function measurer(
  exemplar: Bitmap,
  judge: LoadedNetwork,
  task: Pick<Task, 'tick'>,
): (picture: Bitmap) => Promise<Measures> {
  const gramsIn = (bitmap: Bitmap): tf.Tensor3D[] => {
    assertFitsInMemory([networkFootprint(judge, false)], bitmap.height, bitmap.width);
    return tf.tidy(() => gramsOf(extractFeatures(judge, toImage(bitmap, false))));
  };
  const theirs = quantised(exemplar);
  const targets = gramsIn(theirs);
  const isCopied = blockFinder(theirs);
  return async (picture) => {
    const ours = quantised(picture);
    const columns = Math.floor(ours.width / BLOCK);
    const total = columns * Math.floor(ours.height / BLOCK);
    let copied = 0;
    for (let done = 0; done < total; done++) {
      if (done % BLOCKS_PER_TICK === 0) await task.tick({ done, total });
      copied += Number(isCopied(ours, BLOCK * (Math.floor(done / columns) * ours.width + (done % columns))));
    }
    return {
      distance: await numberOf(() => textureDistance(gramsIn(ours), targets)),
      structure: await numberOf(() => structureError(toImage(ours, false).pixels, toImage(theirs, false).pixels)),
      copied: copied / Math.max(1, total),
      seam: seamOf(ours),
    };
  };
}

/** The mean over each picture and the next. */
export async function varietyOf(pictures: Bitmap[]): Promise<number> {
  let sum = 0;
  for (let i = 1; i < pictures.length; i++)
    sum += await numberOf(() => unlikeness(toImage(pictures[i - 1], false).pixels, toImage(pictures[i], false).pixels));
  return sum / (pictures.length - 1);
}
