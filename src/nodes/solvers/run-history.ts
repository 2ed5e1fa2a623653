// What a run keeps of its past: the loss curves, and some of its pictures as a timeline.
import * as tf from '@tensorflow/tfjs-core';
import type { Curves } from '../../graph-runtime/node-api/define.ts';
import { type Size, toRaster } from '../../ops/image/bitmap.ts';
import { fitWithin, toBitmap } from '../../ops/image/tensors.ts';
import type { Frames, Image } from '../../ops/values.ts';

export interface RunHistory extends Curves {
  timeline: Frames;
}

export interface StepResult {
  loss: number;
  /** Without them, the terms keep their last values. */
  terms?: { name: string; value: number }[];
}

export const FRAME_SIDE = 256;
/** A frame is kept whenever the step count has grown by this factor, since a picture changes most at the start. */
const FRAME_SPACING = 1.12;

export function emptyHistory({ width, height }: Size): RunHistory {
  return {
    curve: [],
    terms: [],
    timeline: { ...fitWithin(width, height, FRAME_SIDE), frames: [], rate: 12, pause: 1000 },
  };
}

/** Frames are never changed, so the copy shares them. */
export function copyHistory({ curve, terms, timeline }: RunHistory): RunHistory {
  return { curve: [...curve], terms: structuredClone(terms), timeline: { ...timeline, frames: [...timeline.frames] } };
}

export function recordStep(history: RunHistory, { loss, terms }: StepResult): void {
  if (history.curve.length === 0) history.terms = (terms ?? []).map(({ name }) => ({ name, values: [] }));
  history.curve.push(loss);
  history.terms.forEach(({ values }, i) => values.push(terms?.[i].value ?? values[values.length - 1]));
}

export async function recordFrame(
  { curve, timeline: { frames } }: RunHistory,
  picture: () => Image,
  always = false,
): Promise<void> {
  const step = curve.length;
  const latest = frames.at(-1)?.step;
  if (latest !== undefined && (step === latest || (!always && step < latest * FRAME_SPACING))) return;
  const pixels = tf.tidy(() => picture().pixels);
  const bitmap = await toBitmap({ pixels, tiles: false }, FRAME_SIDE).finally(() => pixels.dispose());
  frames.push({ step, rgba: toRaster(bitmap).rgba });
}
