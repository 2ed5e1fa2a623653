// Patches that were matched on a reduced picture are up to half of its pixel off. This shifts each to fit its neighbours.
import type { Bitmap } from '../image/bitmap.ts';
import { wrapped } from '../patches/work.ts';
import { type Field, PATCH_WORDS } from './field.ts';
import { PatchReader } from './patch-reader.ts';
import { labelAcross, seamsIn } from './seams.ts';

/** In pixels of the labels: how far a patch may move. */
const REACH = 0.6;
const MOST_SAMPLES = 400;
/** A shift must lower the error by this share, so that noise does not move a patch off its lattice. */
const LEAST_GAIN = 0.02;
const ROUNDS = 2;

/** For each patch, x and y in the result and the neighbour's label, along its outline. */
function outlinesOf({ labels, tiles, patches, width, height }: Field): number[][] {
  const outlines = Array.from({ length: patches.length / PATCH_WORDS }, (): number[] => []);
  const seams = seamsIn(labels, tiles);
  for (let at = 0; at < seams.length; at += 3) {
    const x = Math.floor(((seams[at] + 0.5) * width) / labels.width);
    const y = Math.floor(((seams[at + 1] + 0.5) * height) / labels.height);
    outlines[seams[at + 2]].push(x, y, labelAcross(seams, at));
  }
  return outlines;
}

/** Pairs of a place in the patch's source and the colour that a neighbour has there. */
function samplesOf(reader: PatchReader, label: number, outline: number[], earlierOnly: boolean): number[] {
  const samples: number[] = [];
  const step = 3 * Math.ceil(outline.length / 3 / MOST_SAMPLES);
  for (let at = 0; at < outline.length; at += step) {
    const x = outline[at];
    const y = outline[at + 1];
    const other = outline[at + 2];
    const index = earlierOnly && other > label ? -1 : reader.indexAt(other, x, y);
    const { data } = reader.frameOf(other);
    if (index >= 0)
      samples.push(reader.column(label, x), reader.row(label, y), data[index], data[index + 1], data[index + 2]);
  }
  return samples;
}

function errorOf(reader: PatchReader, label: number, samples: number[], shiftX: number, shiftY: number): number {
  const { width, height, data } = reader.frameOf(label);
  const wraps = reader.wraps(label);
  let error = 0;
  for (let at = 0; at < samples.length; at += 5) {
    const x = samples[at] + shiftX;
    const y = samples[at + 1] + shiftY;
    const u = (wraps ? wrapped(x, width) : Math.max(0, Math.min(width - 1, x))) | 0;
    const v = (wraps ? wrapped(y, height) : Math.max(0, Math.min(height - 1, y))) | 0;
    for (let c = 0, index = 3 * (v * width + u); c < 3; c++) error += Math.abs(data[index + c] - samples[at + 2 + c]);
  }
  return error;
}

/** The field's patches, shifted. The first round fits each to those laid before it, and the others to all. */
export function alignPatches(field: Field, frames: Bitmap[]): Int32Array {
  const patches = field.patches.slice();
  const reader = new PatchReader({ ...field, patches }, frames);
  const reach = Math.floor((REACH * field.width) / field.labels.width);
  const outlines = reach > 0 ? outlinesOf(field) : [];
  for (let round = 0; round < ROUNDS; round++) {
    outlines.forEach((outline, label) => {
      const samples = samplesOf(reader, label, outline, round === 0);
      const at = label * PATCH_WORDS + 3;
      const movedX = patches[at] - field.patches[at];
      const movedY = patches[at + 1] - field.patches[at + 1];
      let bestX = 0;
      let bestY = 0;
      let least = (1 - LEAST_GAIN) * errorOf(reader, label, samples, 0, 0);
      for (let step = Math.ceil(reach / 2), last = false; !last; step = Math.ceil(step / 2)) {
        const fromX = bestX;
        const fromY = bestY;
        for (let i = 0; i < 9; i++) {
          const x = fromX + step * ((i % 3) - 1);
          const y = fromY + step * (Math.floor(i / 3) - 1);
          if (i === 4 || Math.abs(movedX + x) > reach || Math.abs(movedY + y) > reach) continue;
          const error = errorOf(reader, label, samples, x, y);
          if (error < least) {
            bestX = x;
            bestY = y;
            least = error;
          }
        }
        last = step === 1;
      }
      patches[at] += bestX;
      patches[at + 1] += bestY;
    });
  }
  return patches;
}
