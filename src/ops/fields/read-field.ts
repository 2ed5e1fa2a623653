// Reads pictures through a field whose labels have the result's size, a strip of rows at a time.
import type { Bitmap } from '../image/bitmap.ts';
import { copyFloats } from '../kernels/copy-floats.ts';
import { type Work, wrapped } from '../patches/work.ts';
import { type Field, PATCH_WORDS } from './field.ts';
import { fadeAlongGrain } from './grain.ts';
import { PatchReader } from './patch-reader.ts';
import { forEachRun } from './run-lengths.ts';
import { labelAcross, seamsIn } from './seams.ts';
import { addCorrection, type ToneCorrection, toneCorrections } from './tone-corrections.ts';

export type FieldBlending = 'none' | 'feather' | 'two-band';

const STRIP_ROWS = 64;
/** What a pixel on a seam takes from the patch across it. */
const FEATHER = 0.25;
/** Steps in tone fade over this share of a patch's side. */
const TONE_REACH = 1 / 12;
/** Streaks fade over this share of it, along a grain. */
const GRAIN_REACH = 0.3;
/** Smaller patches than this, on average, have no inside for a step to fade into. */
export const LEAST_TWO_BAND_SIDE = 16;

export function meanPatchSide({ width, height, patches }: Field): number {
  return Math.sqrt((width * height * PATCH_WORDS) / patches.length);
}

/** Copies a patch's `count` pixels from (x, y) on. Where they reach past a source that does not wrap, its edge is repeated. */
export function copyRun(
  reader: PatchReader,
  label: number,
  x: number,
  y: number,
  count: number,
  target: Float32Array,
  at: number,
): void {
  const { channels } = reader;
  const { width, height, data } = reader.frameOf(label);
  const wraps = reader.wraps(label);
  const v = reader.row(label, y);
  const row = (wraps ? wrapped(v, height) : Math.max(0, Math.min(height - 1, v))) * width;
  for (let u = reader.column(label, x), end = u + count; u < end;) {
    const column = wraps ? wrapped(u, width) : Math.max(0, Math.min(width - 1, u));
    const length = wraps || column === u ? Math.min(end - u, width - column) : 1;
    const from = channels * (row + column);
    if (length > 8) copyFloats(target, at, data, from, channels * length);
    else for (let i = 0; i < channels * length; i++) target[at + i] = data[from + i];
    at += channels * length;
    u += length;
  }
}

function feather(
  target: Bitmap,
  reader: PatchReader,
  seams: Int32Array,
  corrections: (ToneCorrection | undefined)[],
): void {
  const { data, width } = target;
  const colour = new Float32Array(3);
  for (let at = 0; at < seams.length; at += 3) {
    const x = seams[at];
    const y = seams[at + 1];
    const other = labelAcross(seams, at);
    const index = reader.indexAt(other, x, y);
    const correction = corrections.at(other);
    if (index < 0) continue;
    for (let c = 0; c < 3; c++) colour[c] = reader.frameOf(other).data[index + c];
    if (correction) addCorrection(correction, reader.column(other, x), reader.row(other, y), 1, colour, 0);
    for (let c = 0, to = 3 * (y * width + x); c < 3; c++, to++) data[to] += FEATHER * (colour[c] - data[to]);
  }
}

export function* readField(target: Bitmap, field: Field, frames: Bitmap[], blending: FieldBlending): Work<void> {
  const reader = new PatchReader(field, frames);
  const { labels, width, height } = field;
  const seams = blending === 'none' ? new Int32Array() : seamsIn(labels, field.tiles);
  const corrections = blending === 'two-band' ? toneCorrections(reader, seams, TONE_REACH * meanPatchSide(field)) : [];
  for (let y = 0; y < height; y++) {
    if (y % STRIP_ROWS === 0) yield { done: y, total: height };
    forEachRun(labels, y, (start, end, label) => {
      const u = reader.column(label, start);
      const v = reader.row(label, y);
      const at = 3 * (y * width + start);
      copyRun(reader, label, start, y, end - start, target.data, at);
      const correction = corrections.at(label);
      if (correction) addCorrection(correction, u, v, end - start, target.data, at);
    });
  }
  feather(target, reader, seams, corrections);
  if (blending === 'two-band')
    fadeAlongGrain(target, reader, seams, corrections, Math.ceil(GRAIN_REACH * meanPatchSide(field)));
}
