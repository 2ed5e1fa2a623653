import { packedFilterBytes } from '../kernels/convolution.ts';
import type { InceptionStage } from './googlenet-layout.ts';
import type { VggStage } from './vgg-layout.ts';

/** Memory that a computation holds at its peak, in bytes. */
export interface Footprint {
  fixed: number;
  perPixel: number;
}

/**
 * Every map is held once. With a gradient it is held twice, and a chosen layer twice more: the loss's gradient, and
 * the sum of that and the next layer's. Packed filters are held once per direction.
 */
export function vggFootprint(stages: VggStage[], chosen: string[], withGradient: boolean): Footprint {
  const footprint = { fixed: 0, perPixel: 0 };
  for (const stage of stages) {
    const copies = withGradient ? 2 + (chosen.includes(stage.name) ? 2 : 0) : 1;
    footprint.perPixel += (copies * stage.outputs * 4) / stage.stride ** 2;
    if (stage.key) footprint.fixed += (withGradient ? 2 : 1) * packedFilterBytes(stage);
  }
  return footprint;
}

/**
 * Each level holds its 60 responses, their pooled copy and the joined map; the gradient repeats those and their sums.
 */
export function waveletFootprint(levels: number, withGradient: boolean): Footprint {
  let floats = 0;
  for (let level = 0; level < levels; level++) floats += (level ? 250 : 70) / 4 ** level;
  return { fixed: 0, perPixel: floats * 4 * (withGradient ? 3 : 1) };
}

/**
 * GoogLeNet is made of plain ops, whose every result is held: about 20 maps for each stage, most of them for pooling.
 */
export function googlenetFootprint(stages: InceptionStage[], withGradient: boolean): Footprint {
  const floats = stages.reduce((sum, { outputs, stride }) => sum + (20 * outputs) / stride ** 2, 0);
  return { fixed: 100e6, perPixel: floats * 4 * (withGradient ? 2.5 : 1) };
}
