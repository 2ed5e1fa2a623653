// How an engine runs a copying method one step at a time, and what it can say of a step.
import type { Bitmap, Size } from '../image/bitmap.ts';
import type { Copy } from '../patches/work.ts';
import type { Window } from '../tensor/resample.ts';

/** A position in one of a step's cost maps. */
export interface Position {
  x: number;
  y: number;
  /** Which of the mirrored, turned or scaled versions of the exemplar. The exemplar itself is 0. */
  page: number;
}

/** A step that uses this position, whatever it would have drawn. */
export interface Pick extends Position {
  step: number;
}

export interface Candidate extends Position {
  /** In the units of the cost maps. */
  cost: number;
  /** Where it lies in its page. */
  source: Window;
  /** What it shows there, at the size of the trace's `place`. */
  picture: Bitmap;
}

/** The cost of each position, as a weighted mean squared difference plus penalties. Infinity where it is barred. */
export interface CostMap extends Size {
  costs: Float32Array;
  page: number;
  /** The picture that was searched: the page, or the exemplar at the step's level. */
  exemplar: Bitmap;
  /** Position (x, y) is drawn at (x + left, y + top) of that picture, which is the centre of its patch or window. */
  left: number;
  top: number;
  /** The positions are offsets of the whole exemplar over the result, so the map is not drawn over the exemplar. */
  offsets?: boolean;
}

/** Arrays without a size of their own have that of `place`. */
export interface Trace {
  /** The patch, or the window around the pixel, in the step's picture. It wraps around edges that tile. */
  place: Window;
  /** What the place shows before the step. */
  before: Bitmap;
  /** The weight of each of its pixels in the cost; 0 where it is unknown or does not count. */
  weights: Float32Array;
  /** One for each page that was searched. */
  maps: CostMap[];
  /** The best that are not near each other, by rising cost. */
  candidates: Candidate[];
  /** The one that the step uses. It need not be among `candidates`. */
  chosen: Candidate;
  /** It was picked, not drawn. */
  picked: boolean;
  /** How many positions the choice could have drawn. */
  eligible: number;
  /** Only for patches. */
  join?: {
    /** The squared colour difference between the patch and what it overlaps; NaN where nothing is known. */
    errors: Float32Array;
    /** The patch's share of each pixel after the step. The cut runs where that crosses a half. */
    shares: Float32Array;
    /** The patch would not have lowered the seams' cost, so it is not laid. `shares` are those that it was tried with. */
    rejected: boolean;
  };
}

/** The picture so far, and its sources: −1 where there is none yet. The caller owns the arrays. */
export interface CopyState extends Copy {
  /** Each level halves the picture and the exemplar. The finest is 0. */
  level: number;
}

/** A step that has chosen and has not yet written. It is valid until the run goes on, and may be reused for the next. */
export interface CopyStep {
  /** Counted from 0. A busy yield has the index of the step before it or after it. */
  index: number;
  /** The steps of the whole run, as far as that is known by now. */
  total: number;
  /** The share of the run's work that is done. */
  fraction: number;
  /** It is yielded only so that the run can be stopped: `trace` and `state` may not be called. */
  busy?: boolean;
  /** A few words on the stage of the run, such as "Level 2 of 4". */
  stage: string;
  picture(): Bitmap;
  state(): CopyState;
  /** With at most `count` candidates. It changes nothing of the run. */
  trace(count: number): Trace;
}

export type CopyRun = Generator<CopyStep, Copy, void>;

/** What a step decided. */
export interface Decision {
  /** Numbers of the engine's own choosing, in 32 bits, for the place and the source. */
  place: number;
  source: number;
  /** The state of the random stream after the choice. */
  random: number;
}

const DECISION_WORDS = 3;

/** A run's picks, and the decisions of an earlier run with them, which spare an engine its searches. */
export class Script {
  /** The steps whose picks named a position that may not be used. */
  readonly ignored = new Set<number>();
  private readonly picks: Map<number, Pick>;
  private words = new Int32Array(0);
  private recorded = 0;

  constructor(
    picks: readonly Pick[] = [],
    private readonly recording = false,
  ) {
    this.picks = new Map(picks.map((pick) => [pick.step, pick]));
  }

  pickAt(step: number): Position | undefined {
    return this.picks.get(step);
  }

  recall(step: number): Decision | undefined {
    if (step >= this.recorded) return undefined;
    const at = DECISION_WORDS * step;
    return { place: this.words[at], source: this.words[at + 1], random: this.words[at + 2] };
  }

  /** An engine records every step in turn, or none. */
  record(step: number, place: number, source: number, random: number): void {
    if (!this.recording || step !== this.recorded) return;
    const at = DECISION_WORDS * this.recorded++;
    if (at === this.words.length) {
      const longer = new Int32Array(Math.max(64 * DECISION_WORDS, 2 * at));
      longer.set(this.words);
      this.words = longer;
    }
    this.words[at] = place;
    this.words[at + 1] = source;
    this.words[at + 2] = random;
  }

  /** A script with other picks, which keeps the decisions from before the first step at which they differ. */
  withPicks(picks: readonly Pick[]): { script: Script; firstChange: number } {
    const script = new Script(picks, this.recording);
    const differs = (step: number): boolean =>
      (['x', 'y', 'page'] as const).some((name) => this.pickAt(step)?.[name] !== script.pickAt(step)?.[name]);
    const firstChange = Math.min(...[...this.picks.keys(), ...script.picks.keys()].filter(differs));
    script.words = this.words.slice();
    script.recorded = Math.min(this.recorded, firstChange);
    for (const step of this.ignored) if (step < firstChange) script.ignored.add(step);
    return { script, firstChange };
  }
}

/** The `count` cheapest finite positions, no two of one map within `apart` of each other, by rising cost. */
export function bestDistinct(maps: CostMap[], count: number, apart: number): (Position & { cost: number })[] {
  const left = maps.map(({ costs }) => costs.slice());
  const found: (Position & { cost: number })[] = [];
  while (found.length < count) {
    let best = { map: -1, at: 0, cost: Infinity };
    left.forEach((costs, map) => {
      for (let at = 0; at < costs.length; at++) if (costs[at] < best.cost) best = { map, at, cost: costs[at] };
    });
    if (best.map < 0) break;
    const { width, height, page } = maps[best.map];
    const x = best.at % width;
    const y = (best.at - x) / width;
    found.push({ x, y, page, cost: best.cost });
    for (let v = Math.max(0, y - apart); v <= Math.min(height - 1, y + apart); v++)
      left[best.map].fill(Infinity, v * width + Math.max(0, x - apart), v * width + Math.min(width, x + apart + 1));
  }
  return found;
}
