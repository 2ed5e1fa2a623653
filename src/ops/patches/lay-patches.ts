// The engine for methods that copy patches: quilting and texture transfer (Efros and Freeman, 2001), patch sampling
// (Liang and others, 2001), graph cut (Kwatra and others, 2003), and any other choice of their parts.
import type { CopyRun, CopyStep, Position, Script } from '../copying/steps.ts';
import type { Bitmap } from '../image/bitmap.ts';
import type { Arena } from '../kernels/arena.ts';
import type { Random } from '../random.ts';
import type { Window } from '../tensor/resample.ts';
import { tilesAlong } from '../values.ts';
import { Atlas, oriented } from './atlas.ts';
import { type Patch, PatchJoiner, type Place } from './patch-joiner.ts';
import { scanCells } from './patch-order.ts';
import { expectedFills, type PatchPlan, type PatchSource, seamRounds } from './patch-plan.ts';
import { fillOverlaps, type Overlaps } from './patch-shares.ts';
import { traceSearch } from './patch-trace.ts';
import { guideShare, knownOverlaps, PlaceWeights, targetIn } from './patch-weights.ts';
import { cornersUnder, Patchwork } from './patchwork.ts';
import { Placer, type Search } from './placement.ts';
import { SeamQueue } from './seam-queue.ts';
import { SummedArea } from './summed-area.ts';
import { type Copy, pixelAt } from './work.ts';

type Steps<T = void> = Generator<CopyStep, T, void>;

/** A step's search, and how its patch is to be joined once its window is known. */
interface Move {
  stage: string;
  search: Search;
  prepare: (window: Window) => Omit<Patch, 'corner'> & { weights: Float32Array };
}

/** A patch over a seam is matched only along its rim, where the new seam will run. Its side is this many rims. */
const RIMS_PER_SIDE = 5;
/** The distance between the pixels that whole patches are to cover first, unless the order is raster. */
const COVER_SPACING = 16;
/** More than the side of any page. */
const POSITION_RANGE = 2 ** 15;

function atlasOf({ sources, orientations }: PatchPlan, mapOf: (source: PatchSource) => Bitmap, arena: Arena): Atlas {
  return new Atlas(
    sources.flatMap((source) =>
      orientations.map((orientation) => ({ ...oriented(mapOf(source), orientation), orientation })),
    ),
    arena,
  );
}

class PatchRun {
  private readonly work: Patchwork;
  private readonly joiner: PatchJoiner;
  private readonly placer: Placer;
  private readonly weights: PlaceWeights;
  private index = 0;
  private total: number;

  constructor(
    private readonly plan: PatchPlan,
    private readonly script: Script,
    private readonly random: Random,
    arena: Arena,
  ) {
    const { width, height, tile, method, sources, places, clearSide, hole } = plan;
    const { cost, choice, join } = method;
    const atlas = atlasOf(plan, ({ colour }) => colour, arena);
    this.work = new Patchwork(atlas, { width, height }, tile, join.seamCost);
    hole?.forEach((missing, pixel) => {
      if (!missing)
        this.work.field[pixel] = atlas.pages[0].first + Math.floor(pixel / width) * atlas.stride + (pixel % width);
    });
    const features = sources[0].features.map((_, i) => atlasOf(plan, (source) => source.features[i], arena));
    const guide = sources[0].guide && atlasOf(plan, (source) => source.guide as Bitmap, arena);
    this.joiner = new PatchJoiner(this.work, join);
    this.placer = new Placer(this.work, { cost, choice, features, guide, places, clearSide }, random, arena);
    this.weights = new PlaceWeights(method.neighbourhood);
    const fills = expectedFills(plan);
    this.total = fills + seamRounds(plan, fills);
  }

  *run(): CopyRun {
    const { plan } = this;
    if (plan.grids.length === 0) yield* this.coverEmpty();
    for (const pass of plan.grids.keys()) yield* this.fillGrid(pass);
    const rounds = seamRounds(plan, this.index);
    this.total = this.index + rounds;
    if (rounds > 0) yield* this.coverSeams(rounds);
    return this.copyWith(this.joiner.result(), this.work.field);
  }

  private copyWith(picture: Bitmap, field: Int32Array): Copy {
    const { stride, pages } = this.work.atlas;
    return {
      picture,
      field,
      stride,
      pages: pages.map(({ first, width, height, orientation }) => ({ first, width, height, orientation })),
    };
  }

  /** Lays a block on each cell of a pass's grid. With a hole, the cells that do not touch it count as laid. */
  private *fillGrid(pass: number): Steps {
    const { plan, joiner, work } = this;
    const { rows, columns } = plan.grids[pass];
    const { order, neighbourhood, cost } = plan.method;
    const { stride } = work.atlas;
    const windowOf = (cell: number): Window => {
      const column = columns[cell % columns.length];
      const row = rows[Math.floor(cell / columns.length)];
      return { left: column.start, top: row.start, width: column.length, height: row.length };
    };
    const touchesHole = this.holeTest();
    const laid = new Uint8Array(rows.length * columns.length).map((_, cell) => Number(!touchesHole(windowOf(cell))));
    const corners = new Int32Array(laid.length).fill(-1);
    const stage = plan.grids.length > 1 ? `Pass ${pass + 1} of ${plan.grids.length}` : 'Filling';
    const share = cost.guide ? guideShare(cost.guide, pass, plan.grids.length) : undefined;
    const grid = { width: columns.length, height: rows.length };
    const across = columns.at(1)?.before ?? 0;
    const down = rows.at(1)?.before ?? 0;
    if (pass > 0) joiner.startFinerPass();
    for (const cell of scanCells(order.scan, columns.length, rows.length, this.random)) {
      if (laid[cell]) continue;
      const x = cell % columns.length;
      const y = (cell - x) / columns.length;
      const over = (dx: number, dy: number, breadth: number): number =>
        laid[pixelAt(grid, x + dx, y + dy, plan.tile)] ? breadth : 0;
      const overlaps = {
        left: over(-1, 0, across),
        right: over(1, 0, across),
        top: over(0, -1, down),
        bottom: over(0, 1, down),
      };
      const window = windowOf(cell);
      const beside = [
        pixelAt(grid, x - 1, y, false),
        pixelAt(grid, x, y - 1, false),
        pixelAt(grid, x + 1, y, false),
        pixelAt(grid, x, y + 1, false),
      ]
        .filter((other) => corners[other] >= 0)
        .map(
          (other) => corners[other] + (window.top - windowOf(other).top) * stride + window.left - windowOf(other).left,
        );
      const place = joiner.read(window);
      const kept = share?.texture ?? 1;
      const weights = pass > 0 ? this.weights.ofFinerPass(place, overlaps, kept) : this.weights.ofKnown(place, kept);
      const search = this.searchFor(
        place,
        weights,
        neighbourhood.barred === 'beside' ? beside : undefined,
        share?.guide,
      );
      const purpose = pass > 0 ? 'replace' : 'fill';
      corners[cell] = (yield* this.step({
        stage,
        search,
        prepare: () => ({ place, overlaps, purpose, weights }),
      })).corner;
      laid[cell] = 1;
    }
  }

  private holeTest(): (window: Window) => boolean {
    const { hole, width, height, tile } = this.plan;
    if (!hole) return () => true;
    const sums = new SummedArea(hole, width, height);
    const turns = (side: number, axis: 'x' | 'y'): number[] => (tilesAlong(tile, axis) ? [0, side] : [0]);
    return (window) =>
      turns(width, 'x').some((dx) =>
        turns(height, 'y').some((dy) => sums.sum(window.left - dx, window.top - dy, window.width, window.height) > 0),
      );
  }

  /** A continuation has no error and would always win, so unless it is barred the result is the exemplar, shifted. */
  private searchFor(
    place: Place,
    weights: Float32Array,
    beside?: number[],
    guideWeight?: number,
    usage?: number,
  ): Search {
    const { neighbourhood, cost } = this.plan.method;
    const under = (): number[] => cornersUnder(place, this.work.atlas.stride);
    const guided =
      cost.guide && guideWeight !== undefined ? this.weights.guided(cost.guide.target, place, guideWeight) : undefined;
    const barred = beside ?? (neighbourhood.barred === 'none' ? [] : under());
    return this.placer.forWindow({
      window: place.window,
      shown: place,
      weights,
      barred,
      propagated: under,
      guided,
      usage,
    });
  }

  /** Lays whole patches until nothing is empty. */
  private *coverEmpty(): Steps {
    const { field, size } = this.work;
    const { scan } = this.plan.method.order;
    const columns = Math.ceil(size.width / COVER_SPACING);
    const cells =
      scan === 'raster' ? [] : scanCells(scan, columns, Math.ceil(size.height / COVER_SPACING), this.random);
    for (const cell of cells) {
      const x = (cell % columns) * COVER_SPACING;
      const y = Math.floor(cell / columns) * COVER_SPACING;
      if (field[y * size.width + x] < 0) yield* this.step(this.wholePatchOver(x, y, 'fill'));
    }
    for (let empty = 0; (empty = field.indexOf(-1, empty)) >= 0;)
      yield* this.step(this.wholePatchOver(empty % size.width, Math.floor(empty / size.width), 'fill'));
  }

  private wholePatchOver(x: number, y: number, purpose: Patch['purpose']): Move {
    const { neighbourhood, cost } = this.plan.method;
    const { guide } = cost;
    const guideIn =
      guide &&
      ((region: Window) => ({ ...targetIn(guide.target, region, this.work.pixelsOf(region)), share: guide.fidelity }));
    return {
      stage: purpose === 'fill' ? 'Filling' : 'Covering the worst seams',
      search: this.placer.forPixel(x, y, guideIn),
      prepare: (window) => {
        const place = this.joiner.read(window);
        const overlaps = knownOverlaps(place, neighbourhood.overlap);
        return { place, overlaps, purpose, weights: this.weights.ofKnown(place, 1) };
      },
    };
  }

  private *coverSeams(rounds: number): Steps {
    const { random, plan } = this;
    const seams = new SeamQueue(this.work);
    for (let round = 0; round < rounds; round++) {
      const cell = seams.takeWorst();
      const x = cell.left + random.below(cell.width);
      const y = cell.top + random.below(cell.height);
      const move = plan.grids.length > 0 ? this.blockOver(x, y) : this.wholePatchOver(x, y, 'improve');
      seams.update((yield* this.step(move)).place.window);
    }
  }

  private blockOver(x: number, y: number): Move {
    const { seamSide: side, method } = this.plan;
    const share = method.cost.guide && guideShare(method.cost.guide, 0, 1);
    const place = this.joiner.read({ left: x - (side >> 1), top: y - (side >> 1), width: side, height: side });
    const rim = Math.ceil(side / RIMS_PER_SIDE);
    const overlaps: Overlaps = { left: rim, right: rim, top: rim, bottom: rim };
    const weights = this.weights.ofKnown(place, share?.texture ?? 1);
    const inRim = new Int8Array(weights.length);
    fillOverlaps(inRim, place, overlaps, 1, 0);
    for (let i = 0; i < weights.length; i++) weights[i] *= inRim[i];
    return {
      stage: 'Covering the worst seams',
      search: this.searchFor(place, weights, undefined, share?.guide, 0.5),
      prepare: () => ({ place, overlaps, purpose: 'improve', weights }),
    };
  }

  private choose(search: Search): { position: Position; picked: boolean } {
    const { script, random, index } = this;
    const recalled = script.recall(index);
    if (recalled) random.state = recalled.random;
    const drawn = recalled
      ? { page: recalled.place, x: recalled.source % POSITION_RANGE, y: Math.floor(recalled.source / POSITION_RANGE) }
      : search.draw();
    const pick = script.pickAt(index);
    const picked = pick !== undefined && search.allows(pick);
    if (pick && !picked) script.ignored.add(index);
    const position = picked ? pick : drawn;
    script.record(index, position.page, position.y * POSITION_RANGE + position.x, random.state);
    return { position, picked };
  }

  private *step({ stage, search, prepare }: Move): Steps<Patch> {
    const { joiner, work, index } = this;
    const { position, picked } = this.choose(search);
    const { window, corner } = search.placementAt(position);
    const patch = { ...prepare(window), corner };
    const total = Math.max(this.total, index + 1);
    const step: CopyStep = {
      index,
      total,
      fraction: index / total,
      stage,
      picture: () => joiner.picture(),
      state: () => {
        const picture = joiner.picture();
        return { ...this.copyWith({ ...picture, data: picture.data.slice() }, work.field.slice()), level: 0 };
      },
      trace: (count) => ({
        ...traceSearch(search, work.atlas, patch.place, position, count),
        weights: patch.weights.slice(),
        picked,
        join: joiner.inspect(patch),
      }),
    };
    yield step;
    search.use(position);
    for (const cut = joiner.lay(patch); !cut.next().done;) yield { ...step, busy: true };
    this.index++;
    return patch;
  }
}

export function* layPatches(plan: PatchPlan, script: Script, random: Random, arena: Arena): CopyRun {
  return yield* new PatchRun(plan, script, random, arena).run();
}
