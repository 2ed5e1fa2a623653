import type { PixelMethod } from '../copying/method.ts';
import type { CopyState, CopyStep, Script, Trace } from '../copying/steps.ts';
import type { Bitmap } from '../image/bitmap.ts';
import { copyFrom } from '../patches/work.ts';
import { Random } from '../random.ts';
import type { Offset } from './pixel-canvas.ts';
import { drawFrom, type Eligible, eligibleFor, type Query } from './pixel-choice.ts';
import type { PixelLevel } from './pixel-level.ts';
import { traceOf } from './pixel-trace.ts';

/** A sweep over some of a level's pixels. */
export interface Pass {
  offsets: Offset[];
  search: Query['search'];
  /** The share of the run's work that each of its steps is. */
  share: number;
}

/** Makes single pixels by a method and a script. It is also the step that a run yields. */
export class PixelSteps implements CopyStep {
  index = 0;
  total = 0;
  fraction = 0;
  busy = false;
  stage = '';
  /** Of the current pixel. */
  query: Query;
  /** Counts the pixels that were tried, made or not. A recorded decision names its try. */
  private tries = 0;
  private source = 0;
  private picked = false;
  private eligible: Eligible | undefined;
  private randomBefore = 0;

  constructor(
    public level: PixelLevel,
    readonly method: PixelMethod,
    readonly random: Random,
    private readonly script: Script,
  ) {
    this.query = { level, pixel: 0, known: 0, search: 'exact' };
  }

  /** Chooses a pixel's source. It gives false, and chooses none, if the least cost is above `limit`. */
  choose(pixel: number, { offsets, search }: Pass, limit = Infinity): boolean {
    const { level, method, random, script, index } = this;
    this.query = { level, pixel, known: level.visit(pixel, offsets), search };
    this.randomBefore = random.state;
    this.tries = (this.tries + 1) | 0;
    const pick = script.pickAt(index);
    const { width } = level.plan.exemplar;
    const picked = pick?.page === 0 && pick.x >= 0 && pick.x < width ? pick.y * width + pick.x : -1;
    this.picked = level.search.isUsable(picked);
    // A vote needs all of its matches, and a decision holds only one.
    const recorded = method.join.kind !== 'vote';
    const recalled = recorded ? script.recall(index) : undefined;
    this.eligible = undefined;
    if (recalled && recalled.place === this.tries) {
      this.source = recalled.source;
      random.state = recalled.random;
      return true;
    }
    this.eligible = eligibleFor(this.query, method, random);
    if (this.eligible.cost > limit) return false;
    const drawn = drawFrom(this.eligible, random);
    this.source = this.picked ? picked : drawn;
    if (pick && !this.picked) script.ignored.add(index);
    if (recorded) script.record(index, this.tries, this.source, random.state);
    return true;
  }

  /** Writes the chosen pixel. `made` says how far its pass has come, in pixels. */
  write({ search, share }: Pass, made: number): void {
    const { level, source } = this;
    level.canvas.fill(
      source,
      level.planes,
      this.method.join.kind === 'vote' && !this.picked ? this.eligible : undefined,
    );
    if (typeof search !== 'function') level.countUse(source, made);
    this.index++;
    this.fraction = Math.min(1, this.fraction + share);
  }

  /** Makes the pixels in turn, each a step. `madeAt` is `write`'s count, by default the number of those before. */
  *make(pixels: ArrayLike<number>, pass: Pass, madeAt?: (pixel: number) => number): Generator<CopyStep, void, void> {
    for (let i = 0; i < pixels.length; i++) {
      this.choose(pixels[i], pass);
      yield this;
      this.write(pass, madeAt ? madeAt(pixels[i]) : i);
    }
  }

  /** Lets the run be stopped between steps. */
  *pause(): Generator<CopyStep, void, void> {
    this.busy = true;
    yield this;
    this.busy = false;
  }

  picture(): Bitmap {
    return this.level.picture();
  }

  state(): CopyState {
    const { plan, canvas } = this.level;
    return { ...copyFrom(plan.exemplar, this.picture(), canvas.field.slice()), level: plan.level };
  }

  trace(count: number): Trace {
    const { query, method } = this;
    const eligible = this.eligible ?? eligibleFor(query, method, new Random(this.randomBefore));
    return {
      ...traceOf(query, method.neighbourhood.size, this.source, count),
      picked: this.picked,
      eligible: eligible.positions.length,
    };
  }
}
