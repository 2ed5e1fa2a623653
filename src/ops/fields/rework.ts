// Takes a field to the form that a graph cut works on, and back at the size of a larger picture.
import type { Bitmap } from '../image/bitmap.ts';
import type { Atlas } from '../patches/atlas.ts';
import { type Work, wrapped } from '../patches/work.ts';
import { alignPatches } from './align-patches.ts';
import { type Field, packPatches, type Patch, PATCH_WORDS, patchAt } from './field.ts';
import { PatchReader } from './patch-reader.ts';
import { recutSeams } from './recut-seams.ts';
import { enlargeRuns, forEachRun } from './run-lengths.ts';

/** Writes the atlas index of each pixel. The atlas has a page for each of the field's sources. */
export function writeIndices(indices: Int32Array, field: Field, { pages, stride }: Atlas): void {
  const reader = new PatchReader(field, pages);
  const labels = enlargeRuns(field.labels, field);
  for (let y = 0; y < field.height; y++) {
    forEachRun(labels, y, (start, end, label) => {
      const { first, width, height } = pages[field.patches[label * PATCH_WORDS]];
      const within = (place: number, side: number): number =>
        reader.wraps(label) ? wrapped(place, side) : Math.max(0, Math.min(side - 1, place));
      const row = first + within(reader.row(label, y), height) * stride;
      for (let x = start; x < end; x++) indices[y * field.width + x] = row + within(reader.column(label, x), width);
    });
  }
}

/** The same patches and labels, for a result and sources that are `zoom` times as large, across and down. */
export function zoomedField(field: Field, [zoomX, zoomY]: number[]): Field {
  const zoomed = (x: number, y: number): number[] => [Math.round(x * zoomX), Math.round(y * zoomY)];
  const [width, height] = zoomed(field.width, field.height);
  const patches = patchesOf(field).map((patch) => {
    const [left, top] = zoomed(patch.left, patch.top);
    const [dx, dy] = zoomed(patch.sourceLeft - patch.left, patch.sourceTop - patch.top);
    return { ...patch, left, top, sourceLeft: left + dx, sourceTop: top + dy };
  });
  const sources = field.sources.map((source) => {
    const turned = source.orientation & 4;
    const [across, down] = turned ? zoomed(source.height, source.width).reverse() : zoomed(source.width, source.height);
    return { ...source, width: across, height: down };
  });
  return { ...field, width, height, sources, patches: packPatches(patches) };
}

/** With labels at the result's size. Patches are shifted to fit their neighbours, except those that are in place. */
export function magnified(field: Field, frames: Bitmap[]): Work<Field> {
  const inPlace = (patch: Patch): boolean =>
    patch.source === 0 &&
    (patch.sourceLeft - patch.left) % field.width === 0 &&
    (patch.sourceTop - patch.top) % field.height === 0;
  // Patches are fitted to those with lower labels first.
  const all = patchesOf(field);
  const order = [...all.keys()].sort((a, b) => Number(inPlace(all[b])) - Number(inPlace(all[a])));
  const labelOf = new Int32Array(order.length);
  order.forEach((old, label) => (labelOf[old] = label));
  const runs = field.labels.runs.map((word, i) => (i % 2 ? labelOf[word] : word));
  const sorted = { ...field, labels: { ...field.labels, runs }, patches: packPatches(order.map((old) => all[old])) };
  const patches = alignPatches(sorted, frames);
  patches.set(sorted.patches.subarray(0, all.filter(inPlace).length * PATCH_WORDS));
  return recutSeams({ ...sorted, patches }, frames);
}

function patchesOf(field: Field): Patch[] {
  return Array.from({ length: field.patches.length / PATCH_WORDS }, (_, label) => patchAt(field, label));
}
