import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { autoNumber, choice, type NumberParam, points } from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import { affine, invert, type Point, transform } from '../../ops/geometry/homography.ts';
import { combination, cross, length } from '../../ops/geometry/vectors.ts';
import { type Size, toRaster } from '../../ops/image/bitmap.ts';
import { reduced, withPixels } from '../../ops/image/kernel-bitmaps.ts';
import { toBitmap } from '../../ops/image/tensors.ts';
import { type Interleaved, withInterleaved } from '../../ops/materials/synthesis/interleaved.ts';
import { jointLattice, type Joints } from '../../ops/materials/synthesis/joints.ts';
import { dividingLattice, tilesBothWays } from '../../ops/materials/synthesis/tiling.ts';
import { elementSize } from '../../ops/photo/element-size.ts';
import { basisOf, cellSize, DEFAULT_JITTER, findLattice, type Lattice } from '../../ops/photo/pattern.ts';
import { describePattern } from '../../ops/photo/pattern-picture.ts';
import { ANALYSIS_PIXELS } from '../../ops/photo/structure.ts';
import { faultsOf } from '../../ops/photo/suitability.ts';
import { multichannel } from '../wire-types/image/index.ts';
import { MAX_LARGE_SIDE } from '../wire-types/image/params.ts';
import { pattern } from '../wire-types/pattern.ts';
import { allMaps, isMaterial, matchedImage } from './all-maps.ts';

const LEAST_PERIOD = 2;

function elementSide(label: string): NumberParam<number | 'auto'> {
  const help = 'Of one stone, leaf or cell. Patches are made large enough to hold it.';
  return autoNumber({ label, help, min: 1, max: MAX_LARGE_SIDE, slider: [4, 512], logarithmic: true, unit: 'px' });
}

function latticeFrom(cell: readonly number[], kind: Lattice['kind'], { width, height }: Size): Lattice {
  const [origin, ...ends] = [0, 2, 4].map((at): Point => [cell[at] * width, cell[at + 1] * height]);
  const [a, b] = ends.map((end) => combination(1, end, -1, origin));
  const period = Math.abs(cross(a, b)) / Math.max(length(a), length(b));
  if (!(period >= LEAST_PERIOD))
    throw new InputError('The cell is too small or too flat. Drag its points apart, so that they are not on one line.');
  return { kind, cells: affine(a, b, origin), jitter: DEFAULT_JITTER * period };
}

/** The lattice point nearest to the middle, and its two neighbours, as shares. */
function cellOf(lattice: Lattice, size: Size): number[] {
  const [i, j] = transform(invert(lattice.cells), [size.width / 2, size.height / 2]).map(Math.round);
  const origin = transform(lattice.cells, [i, j]);
  const corners = [origin, ...basisOf(lattice, size).map((vector) => combination(1, origin, 1, vector))];
  return corners.flatMap(([x, y]) => [x / size.width, y / size.height].map((share) => Number(share.toFixed(5))));
}

type Found = ReturnType<typeof findLattice> & Pick<Joints, 'spacing'>;

/** In a material that tiles, the lattice is the one found, made to divide its size, or else that of its joints. One that cannot divide it is a chance likeness. */
function inTile(found: Found, maps: Interleaved, wanted?: Lattice['kind']): Found {
  if (!tilesBothWays(maps)) return found;
  const dividing = found.lattice && dividingLattice(found.lattice, maps);
  if (dividing && !wanted) return { ...found, lattice: dividing };
  const joints = jointLattice(maps);
  if (joints && joints.lattice.kind === (wanted ?? joints.lattice.kind)) return joints;
  return { ...found, lattice: dividing ?? (wanted && found.lattice) };
}

export default defineNode({
  id: 'measure-pattern',
  version: 1,
  title: 'Measure pattern',
  summary: "Finds the size of a texture's elements, the lattice that they lie on, and how regular that is.",
  help: "The lattice's vectors come from the peaks of the autocorrelation, and are then fitted to the cells, one by one. Regularity is the correlation one cell away, less that in between. The viewer draws the lattice in blue and an element in yellow. To correct the lattice, drag the cell's three points. With all maps, the lattice of a material that tiles is made to divide its size, and straight joints give one even where no two cells look alike.",
  source: { authors: 'Liu, Collins and Tsin', year: 2004 },
  inputs: { image: multichannel() },
  params: {
    lattice: choice({
      label: 'Lattice',
      help: 'A grid repeats in two directions, like tiles. Rows repeat in one, like planks.',
      options: { auto: 'Automatic', grid: 'Grid', rows: 'Rows', none: 'None' },
      default: 'auto',
      main: true,
    }),
    cell: points({
      label: 'Cell',
      help: 'A point of the pattern, and the same point of two neighbours. Rows run towards the first of those.',
      shape: 'basis',
      when: { lattice: ['auto', 'grid', 'rows'] },
    }),
    elementWidth: elementSide('Element width'),
    elementHeight: elementSide('Element height'),
    allMaps: allMaps('measures'),
  },
  outputs: { pattern: pattern() },
  onCpu: true,
  async run({ image }, { lattice: kind, cell, elementWidth, elementHeight, allMaps }, context) {
    return withPixels(await matchedImage('Image', image, allMaps, context), async (bitmap, arena) => {
      const small = reduced(bitmap, ANALYSIS_PIXELS, arena);
      const size = { width: bitmap.width, height: bitmap.height };
      const wanted = kind === 'auto' || kind === 'none' ? undefined : kind;
      const measure = findLattice(small, size, wanted);
      const found: Found =
        allMaps && isMaterial(image) ? await withInterleaved(image, (maps) => inTile(measure, maps, wanted)) : measure;
      const given =
        kind !== 'none' && cell.length > 0
          ? latticeFrom(cell, kind === 'auto' ? (found.lattice?.kind ?? 'grid') : kind, size)
          : undefined;
      const lattice = kind === 'none' ? undefined : (given ?? found.lattice);
      if (lattice) context.resolved('cell', cellOf(lattice, size));
      else if (kind !== 'auto' && kind !== 'none')
        context.warn(`No ${kind} was found. Drag the cell's points to give it.`);
      const grain = elementSize(small);
      const zoom = size.width / small.width;
      const measured =
        lattice?.kind === 'grid'
          ? ((given ? undefined : found.spacing) ?? cellSize(lattice, size))
          : { width: grain.width * zoom, height: grain.height * zoom };
      const element = {
        width: elementWidth === 'auto' ? measured.width : elementWidth,
        height: elementHeight === 'auto' ? measured.height : elementHeight,
      };
      context.resolved('elementWidth', Math.max(1, Math.round(element.width)));
      context.resolved('elementHeight', Math.max(1, Math.round(element.height)));
      // A material was measured on a mix of its maps, which is not its colour.
      const shown = allMaps && isMaterial(image) ? await toBitmap(image, Math.max(small.width, small.height)) : small;
      const pattern = { ...size, element, lattice, regularity: found.regularity, backdrop: toRaster(shown) };
      context.note(`${describePattern(pattern)}.`);
      for (const fault of faultsOf(small, pattern)) context.warn(fault);
      return { pattern };
    });
  },
});
