import * as tf from '@tensorflow/tfjs-core';
import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { number, seed } from '../../graph-runtime/node-api/params.ts';
import { assertFitsInMemory } from '../../ops/backends/memory.ts';
import { changeEachMap } from '../../ops/image/channels.ts';
import { randomPhase } from '../../ops/parametric/noise-models.ts';
import { Random } from '../../ops/random.ts';
import { centred } from '../../ops/tensor/basics.ts';
import { periodicPart } from '../../ops/tensor/fourier.ts';
import { papers } from '../catalog/papers.ts';
import { multichannel } from '../wire-types/image/index.ts';
import { size } from '../wire-types/image/params.ts';

const PYTHON = `
def material_noise(image, width, height, contrast, seed):
    """Every frequency of every channel is shifted by the phase that it has in one white noise."""
    x = image.pixels if image.tiles is True else periodic_part(image.pixels)
    spectrum = torch.fft.fft2(centred(resize_keeping_spectrum(centred(x), True, height, width)))
    noise = torch.fft.fft2(x.new_tensor(Random(seed).gaussian(width * height)).reshape(height, width))
    shifted = torch.fft.ifft2(spectrum * noise / noise.abs()).real
    return Image((channel_means(x) + contrast * shifted).clamp(0, 1), True, image.maps)`;

/** The transforms of one map of three channels. */
const BYTES_PER_PIXEL = 150;

export default defineNode({
  id: 'material-noise',
  version: 1,
  title: 'Material noise',
  summary: "Noise with a material's maps and their spectra, for the Optimizer to start from.",
  help: "Each frequency is shifted at random, by the same amount in all channels. So the maps start out aligned, with their large shapes in place. It tiles. Set the Optimizer's Channels to All.",
  source: papers.galerne2011,
  inputs: { image: multichannel('Material') },
  params: {
    ...size(128),
    contrast: number({
      label: 'Contrast',
      help: "Scales each channel's distance from its mean.",
      default: 0.8,
      min: 0,
      max: 2,
    }),
    seed: seed(),
  },
  outputs: { image: multichannel() },
  async run({ image }, { width, height, contrast, seed }) {
    assertFitsInMemory([{ fixed: 0, perPixel: BYTES_PER_PIXEL + 8 * image.pixels.shape[3] }], height, width);
    const noise = await changeEachMap(image, (map) => ({
      pixels: tf.tidy(() => {
        const periodic = map.tiles === true ? map.pixels : periodicPart(map.pixels);
        const shifted = randomPhase(periodic, { width, height }, Random.seeded(seed));
        return tf.clipByValue(tf.add<tf.Tensor4D>(shifted, tf.mul(centred(shifted), contrast - 1)), 0, 1);
      }),
      tiles: true,
    }));
    return { image: noise };
  },
  pytorch: ({ image }, params, py) => py.call(py.define(PYTHON), [image], params),
});
