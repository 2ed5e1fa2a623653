// A result that tiles can start anywhere. On a lattice it would start where its source does, which is often on a joint,
// and an engine that clamps or mipmaps at the border shows a line there. So it is rolled to where its maps are smooth.
import { type Field, packPatches, patchAt, PATCH_WORDS } from '../../fields/field.ts';
import { encodeRuns, forEachRun } from '../../fields/run-lengths.ts';
import { quantileOf } from '../../image/plane.ts';
import { copyFloats } from '../../kernels/copy-floats.ts';
import { wrapped } from '../../patches/work.ts';
import { tilesAlong } from '../../values.ts';
import type { Interleaved } from './interleaved.ts';

const CANDIDATES = 24;
const GOLDEN = 0.618034;
/** The border stays where it is if no channel's squared step there is over this many times the usual one. */
const SMOOTH_ENOUGH = 1.1;
/** Squared steps under this are rounding. */
const LEAST_STEP = 1e-7;

/** The line, of a few, at which the roughest channel is smoothest. */
function smoothestLine({ width, height, data, channels: { length: count } }: Interleaved, axis: 'x' | 'y'): number {
  const lines = axis === 'x' ? width : height;
  const along = axis === 'x' ? height : width;
  const lineStride = axis === 'x' ? count : count * width;
  const alongStride = axis === 'x' ? count * width : count;
  const candidates = Array.from({ length: CANDIDATES }, (_, i) => Math.floor(((i * GOLDEN) % 1) * lines));
  const steps = candidates.map((line) => {
    const sums = new Float32Array(count).fill(LEAST_STEP * along);
    const own = line * lineStride;
    const other = wrapped(line - 1, lines) * lineStride;
    for (let at = 0; at < along * alongStride; at += alongStride)
      for (let c = 0; c < count; c++) sums[c] += (data[own + at + c] - data[other + at + c]) ** 2;
    return sums;
  });
  const usual = steps[0].map((_, c) =>
    quantileOf(
      steps.map((sums) => sums[c]),
      0.5,
    ),
  );
  const worst = steps.map((sums) => Math.max(...sums.map((sum, c) => sum / usual[c])));
  return worst[0] <= SMOOTH_ENOUGH ? 0 : candidates[worst.indexOf(Math.min(...worst))];
}

/** In place: the pixel (left, top) becomes the first. */
function rollMaps({ width, height, data, channels }: Interleaved, left: number, top: number): void {
  const length = width * channels.length;
  const cut = left * channels.length;
  const moved = new Uint8Array(height);
  const rowAt = (y: number): Float32Array => data.subarray(y * length, (y + 1) * length);
  for (let start = 0; start < height; start++) {
    if (moved[start]) continue;
    const first = rowAt(start).slice();
    for (let y = start; !moved[y]; y = (y + top) % height) {
      const row = (y + top) % height === start ? first : rowAt((y + top) % height);
      copyFloats(data, y * length, row, cut, length - cut);
      copyFloats(data, (y + 1) * length - cut, row, 0, cut);
      moved[y] = 1;
    }
  }
}

function rolledField(field: Field, left: number, top: number): Field {
  const { width, height } = field;
  const row = new Int32Array(2 * width);
  const labels = encodeRuns(field, (y) => {
    forEachRun(field.labels, (y + top) % height, (start, end, label) => row.fill(label, start, end));
    return row.copyWithin(width, 0, left).subarray(left, left + width);
  });
  const patches = Array.from({ length: field.patches.length / PATCH_WORDS }, (_, label) => {
    const patch = patchAt(field, label);
    return { ...patch, left: patch.left - left, top: patch.top - top };
  });
  return { ...field, labels, patches: packPatches(patches) };
}

/** Rolls the maps that were read through `field` along the axes that tile, and returns the field that gives them so. */
export function rollToSmoothBorders(maps: Interleaved, field: Field): Field {
  const [left, top] = (['x', 'y'] as const).map((axis) =>
    tilesAlong(field.tiles, axis) ? smoothestLine(maps, axis) : 0,
  );
  if (left === 0 && top === 0) return field;
  rollMaps(maps, left, top);
  return rolledField(field, left, top);
}
