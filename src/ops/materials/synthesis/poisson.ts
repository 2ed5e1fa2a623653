// Gradient-domain blending (Pérez and others, 2003), screened so that a correction fades with distance. Its sources lie on
// the seams only. So it is solved from coarse to fine, and each level corrects the one before in a narrow band around them.
import { SEAM_WORDS } from '../../fields/seams.ts';
import type { Size } from '../../image/bitmap.ts';
import { zoomedSize } from '../../image/tensors.ts';
import { Arena } from '../../kernels/arena.ts';
import { ONE_TASK } from '../../kernels/on-arrays.ts';
import { kernels, split } from '../../kernels/pool.ts';
import { tilesAlong } from '../../values.ts';
import type { ChannelRange, Interleaved } from './interleaved.ts';
import type { Grid } from './normals.ts';
import { SeamBand, type Seams } from './seam-band.ts';

/** The longest reach, in pixels of the coarsest level. */
const COARSE_REACH = 4;
/** The most that one level is finer than the one before. */
const LARGEST_RATIO = 3;
const COARSEST = { radius: 6 * COARSE_REACH, sweeps: 36, factor: 1.6 };
const FINER = { radius: 6, sweeps: 14, factor: 1.5 };

/** Up to four channels of a picture in kernel memory. */
interface Lanes extends Size {
  address: number;
  stride: number;
  count: number;
  bounded: boolean;
}

function lanesOf({ width, height, data, channels }: Interleaved, { first, count }: ChannelRange): Lanes {
  return { width, height, address: data.byteOffset + 4 * first, stride: 4 * channels.length, count, bounded: true };
}

export class PoissonBlender {
  /** From the coarsest to the result's size. */
  private readonly levels: SeamBand[] = [];
  private readonly wraps: number;

  /** No channel's correction may reach further than `reach` pixels. */
  constructor(
    private readonly result: Seams,
    reach: number,
    arena: Arena,
  ) {
    const cell = Math.max(1, reach / COARSE_REACH);
    const count = Math.ceil(Math.log(cell) / Math.log(LARGEST_RATIO));
    for (let level = count; level >= 0; level--) {
      const size = zoomedSize(result, level > 0 ? cell ** (-level / count) : 1);
      this.levels.push(new SeamBand(result, size, (level === count ? COARSEST : FINER).radius, arena));
    }
    this.wraps = Number(tilesAlong(result.tiles, 'x')) + 2 * Number(tilesAlong(result.tiles, 'y'));
  }

  /**
   * Adds to up to four channels a correction that rises by `steps` across each seam, and falls to 1/e within each channel's
   * `reaches`. Returns the correction on the coarsest level.
   */
  blend(target: Interleaved, range: ChannelRange, steps: Float32Array, reaches: number[]): Grid {
    const arena = new Arena();
    try {
      const grids: Grid[] = [];
      for (const band of this.levels) {
        const coarser = grids.at(-1);
        const isLast = band === this.levels.at(-1);
        if (!isLast || !coarser) {
          const grid = { ...band.size, data: arena.floats(4 * band.size.width * band.size.height) };
          const lanes = { ...band.size, address: grid.data.byteOffset, stride: 16, count: 4, bounded: false };
          this.solve(lanes, band, coarser, steps, reaches);
          grids.push(grid);
        }
        if (isLast) this.solve(lanesOf(target, range), band, coarser, steps, reaches);
      }
      return { ...grids[0], data: grids[0].data.slice() };
    } finally {
      arena.dispose();
    }
  }

  /** The slope a pixel of one lane of what `blend` returned, without its steps: along x and y, in the first two lanes. */
  slopesOf({ width, height, data }: Grid, steps: Float32Array, lane: number): Grid {
    const { result } = this;
    const { seams, kept } = result;
    const [band] = this.levels;
    // The rise from each node to the one on its right, and to the one below it.
    const rises = new Float32Array(4 * width * height);
    for (let at = 0, step = lane; at < seams.length; at += SEAM_WORDS, step += 4) {
      if (kept?.[seams[at + 1] * result.width + seams[at]] || kept?.[seams[at + 4] * result.width + seams[at + 3]])
        continue;
      const axis = Number(seams[at + 1] !== seams[at + 4]);
      const u = ((seams[at] + 1 - axis / 2) * width) / result.width - 0.5;
      const v = ((seams[at + 1] + 0.5 + axis / 2) * height) / result.height - 0.5;
      let node = Math.max(0, Math.floor(v)) * width + Math.max(0, Math.floor(u));
      if (u < 0) node = band.beside(node, 2);
      if (v < 0) node = band.beside(node, 3);
      const share = axis ? u - Math.floor(u) : v - Math.floor(v);
      const rise = steps[step] * (axis ? width / result.width : height / result.height);
      rises[4 * node + axis] -= (1 - share) * rise;
      rises[4 * band.beside(node, 1 - axis) + axis] -= share * rise;
    }
    for (let node = 0; node < width * height; node++) {
      for (let axis = 0; axis < 2; axis++) {
        const next = band.beside(node, axis);
        if (next === node || band.isKept(node) || band.isKept(next)) rises[4 * node + axis] = 0;
        else rises[4 * node + axis] += data[4 * next + lane] - data[4 * node + lane];
      }
    }
    const slopes = new Float32Array(rises.length);
    for (let node = 0; node < width * height; node++) {
      for (let axis = 0; axis < 2; axis++) {
        const sum = rises[4 * node + axis] + rises[4 * band.beside(node, 2 + axis) + axis];
        slopes[4 * node + axis] = (sum / 2) * (axis ? height / result.height : width / result.width);
      }
    }
    return { width, height, data: slopes };
  }

  /** Adds a grid to the pixels that may change. */
  addGrid(target: Interleaved, range: ChannelRange, grid: Grid): void {
    const { heap } = kernels();
    heap.withBlocks((_, store) =>
      this.add(
        lanesOf(target, range),
        { ...grid, data: heap.floats(store(grid.data), grid.data.length) },
        this.result.kept,
      ),
    );
  }

  private add({ address, stride, count, bounded, width, height }: Lanes, grid: Grid, skipped?: Uint8Array): void {
    const { tasks, size } = split(height, 8);
    kernels().run(
      'addGrid',
      { tasks, scratch: 16 * (grid.width + 2) },
      address,
      stride,
      count,
      Number(bounded),
      width,
      height,
      grid.data.byteOffset,
      grid.width,
      grid.height,
      this.wraps,
      skipped?.byteOffset ?? 0,
      size,
    );
  }

  private solve(
    target: Lanes,
    band: SeamBand,
    coarser: Grid | undefined,
    steps: Float32Array,
    reaches: number[],
  ): void {
    const pool = kernels();
    const { width, height } = band.size;
    const { length: count, byteOffset: pixels } = band.pixels;
    const { sweeps, factor } = coarser ? FINER : COARSEST;
    const area = (this.result.width * this.result.height) / (width * height);
    const arena = new Arena();
    try {
      const values = arena.floats(4 * (count + 1)).byteOffset;
      const sources = arena.floats(4 * count);
      const screening = arena.floats(4);
      screening.set(reaches.map((reach) => area / reach ** 2));
      band.writeSources(sources, steps);
      if (coarser) {
        const grid = [coarser.data.byteOffset, coarser.width, coarser.height] as const;
        pool.run('readGridAt', ONE_TASK, values, pixels, count, width, height, ...grid, this.wraps);
        this.add(target, coarser, band.marks);
      }
      const system = [sources.byteOffset, band.neighbours.byteOffset, screening.byteOffset] as const;
      pool.run('relaxNodes', ONE_TASK, values, ...system, band.inner, sweeps, factor);
      const { address, stride, count: lanes, bounded } = target;
      pool.run('addAt', ONE_TASK, address, stride, lanes, Number(bounded), values, pixels, count);
    } finally {
      arena.dispose();
    }
  }
}
