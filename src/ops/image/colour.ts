import * as tf from '@tensorflow/tfjs-core';
import { inverse, Matrix } from 'ml-matrix';
import { asRgb, mixChannels } from '../tensor/basics.ts';
import type { ColourSpace } from '../values.ts';

interface Conversion {
  from(pixels: tf.Tensor4D): tf.Tensor4D;
  to(pixels: tf.Tensor4D): tf.Tensor4D;
}

/** Each row makes one channel. */
function affine(rows: number[][], offset = [0, 0, 0]): Conversion {
  const forward = new Matrix(rows).transpose();
  const there = forward.to2DArray();
  const back = inverse(forward).to2DArray();
  return {
    to: (pixels) => tf.add(mixChannels(pixels, tf.tensor2d(there)), offset),
    from: (pixels) => mixChannels(tf.sub(pixels, offset), tf.tensor2d(back)),
  };
}

/** scale·(x + shift)^exponent + offset above `knee`, and the line through zero that meets it below. */
function curve(
  knee: number,
  shift: number,
  exponent: number,
  scale: number,
  offset: number,
): (x: tf.Tensor4D) => tf.Tensor4D {
  const slope = (scale * (knee + shift) ** exponent + offset) / knee;
  return (x) => {
    const above = tf.relu(tf.sub(x, knee));
    const bent = tf.add(tf.mul(tf.exp(tf.mul(tf.log(tf.add(above, knee + shift)), exponent)), scale), offset);
    return tf.sub(bent, tf.mul(tf.relu(tf.sub(knee, x)), slope));
  };
}

function chain(...steps: Conversion[]): Conversion {
  return {
    to: (pixels) => steps.reduce((x, step) => step.to(x), pixels),
    from: (pixels) => steps.reduceRight((x, step) => step.from(x), pixels),
  };
}

/** Colour axes are centred on mid-grey, so that they can be seen and shown to a network. */
const CHROMA = [0, 0.5, 0.5];
const LINEAR: Conversion = {
  to: curve(0.04045, 0.055, 2.4, 1.055 ** -2.4, 0),
  from: curve(0.0031308, 0, 1 / 2.4, 1.055, -0.055),
};
/** Straight near black, where a cube root's gradient has no bound. */
const CUBE_ROOT: Conversion = { to: curve(1e-3, 0, 1 / 3, 1, 0), from: curve(0.1, 0, 3, 1, 0) };

// prettier-ignore
const SPACES: Record<ColourSpace, Conversion> = {
  rgb: chain(),
  linear: LINEAR,
  ycbcr: affine([[0.299, 0.587, 0.114], [-0.168736, -0.331264, 0.5], [0.5, -0.418688, -0.081312]], CHROMA),
  opponent: affine([[1 / 3, 1 / 3, 1 / 3], [1 / 2, -1 / 2, 0], [1 / 4, 1 / 4, -1 / 2]], CHROMA),
  // Ottosson 2020.
  oklab: chain(
    LINEAR,
    affine([[0.41222147, 0.53633254, 0.05144599], [0.2119035, 0.68069955, 0.10739696], [0.08830246, 0.28171884, 0.6299787]]),
    CUBE_ROOT,
    affine([[0.21045426, 0.79361779, -0.00407205], [1.9779985, -2.42859221, 0.45059371], [0.02590404, 0.78277177, -0.80867577]], CHROMA),
  ),
};

export function convertColours(pixels: tf.Tensor4D, from: ColourSpace, to: ColourSpace): tf.Tensor4D {
  return SPACES[to].to(SPACES[from].from(asRgb(pixels)));
}
