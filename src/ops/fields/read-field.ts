// Reads pictures through a field whose labels have the result's size, a strip of rows at a time.
import type { Bitmap } from '../image/bitmap.ts';
import type { Work } from '../patches/work.ts';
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

/** Where a run reaches past its source, the source's edge is repeated. */
function copyRun(
  { width, height, data }: Bitmap,
  u: number,
  v: number,
  count: number,
  target: Float32Array,
  at: number,
): void {
  const row = Math.max(0, Math.min(height - 1, v)) * width;
  if (count > 8 && u >= 0 && u + count <= width)
    return target.set(data.subarray(3 * (row + u), 3 * (row + u + count)), at);
  for (let x = u; x < u + count; x++)
    for (let c = 0, from = 3 * (row + Math.max(0, Math.min(width - 1, x))); c < 3; c++) target[at++] = data[from + c];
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
      copyRun(reader.frameOf(label), u, v, end - start, target.data, at);
      const correction = corrections.at(label);
      if (correction) addCorrection(correction, u, v, end - start, target.data, at);
    });
  }
  feather(target, reader, seams, corrections);
  if (blending === 'two-band')
    fadeAlongGrain(target, reader, seams, corrections, Math.ceil(GRAIN_REACH * meanPatchSide(field)));
}
