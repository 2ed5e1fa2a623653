import { beginSearch, continueSearch, type Search, searchFromNumbers, searchToNumbers } from './line-search.ts';
import type { Optimizer, StepperState } from './stepper.ts';
import type { Vectors } from './vectors.ts';

const HISTORY = 20;
/** The vectors that a run holds once its history is full. */
export const LBFGS_VECTORS = 2 * (HISTORY + 1) + 8;
/** With no history to give a scale, the first trial step has this RMS. */
const FIRST_STEP_RMS = 0.02;

interface Pair {
  s: Float32Array;
  y: Float32Array;
  /** s · y, where s is the step and y the change of the gradient. */
  curvature: number;
}

/** L-BFGS with box bounds: steps are clamped, and variables at an active bound are left out of the direction. */
export class Lbfgs implements Optimizer {
  readonly trial: Float32Array;
  readonly gradient: Float32Array;
  readonly best: Float32Array;
  converged = false;
  private readonly bestGradient: Float32Array;
  /** Where the current line search began, and the gradient there. */
  private readonly origin: Float32Array;
  private readonly originGradient: Float32Array;
  private readonly direction: Float32Array;
  private readonly scratch: Float32Array;
  private readonly pairs: Pair[] = [];
  private readonly spares: Pair[] = [];
  private search: Search | undefined;

  constructor(
    private readonly vectors: Vectors,
    start: Float32Array,
  ) {
    this.trial = vectors.create(start);
    this.gradient = vectors.create();
    this.bestGradient = vectors.create();
    this.origin = vectors.create();
    this.originGradient = vectors.create();
    this.direction = vectors.create();
    this.scratch = vectors.create();
    vectors.step(this.trial, this.trial, 0, this.gradient);
    this.best = vectors.create(this.trial);
  }

  get loss(): number {
    return this.search?.low.loss ?? 0;
  }

  advance(loss: number): void {
    const { vectors, search, scratch, direction } = this;
    if (!search) {
      this.bestGradient.set(this.gradient);
      this.beginSearch(loss);
      return;
    }
    vectors.project(scratch, direction, this.trial, 1, direction);
    const { improved, finished } = continueSearch(search, loss, vectors.dot(scratch, this.gradient));
    if (improved) {
      this.best.set(this.trial);
      this.bestGradient.set(this.gradient);
    }
    if (!finished) {
      vectors.step(this.trial, this.origin, search.step, direction);
      return;
    }
    if (search.low.step > 0) this.pushPair();
    else if (this.pairs.length > 0) this.clearHistory();
    else this.converged = true;
    if (!this.converged) this.beginSearch(search.low.loss);
  }

  restart(): void {
    this.clearHistory();
    this.search = undefined;
    this.converged = false;
    this.trial.set(this.best);
  }

  save(): StepperState {
    const searchNumbers = this.search ? searchToNumbers(this.search) : [];
    return {
      numbers: [
        Number(this.converged),
        this.pairs.length,
        ...this.pairs.map((pair) => pair.curvature),
        ...searchNumbers,
      ],
      vectors: this.savedVectors().map((vector) => vector.slice()),
    };
  }

  restore({ numbers: [converged, count, ...rest], vectors }: StepperState): void {
    this.converged = converged === 1;
    this.clearHistory();
    for (const curvature of rest.slice(0, count)) this.pairs.push({ ...this.sparePair(), curvature });
    this.search = rest.length > count ? searchFromNumbers(rest.slice(count)) : undefined;
    this.savedVectors().forEach((vector, i) => vector.set(vectors[i]));
  }

  private savedVectors(): Float32Array[] {
    const history = this.pairs.flatMap(({ s, y }) => [s, y]);
    return [this.trial, this.best, this.bestGradient, this.origin, this.originGradient, this.direction, ...history];
  }

  private sparePair(): Pair {
    return this.spares.pop() ?? { s: this.vectors.create(), y: this.vectors.create(), curvature: 0 };
  }

  private clearHistory(): void {
    this.spares.push(...this.pairs.splice(0));
  }

  private pushPair(): void {
    const { vectors, pairs } = this;
    const pair = this.sparePair();
    vectors.combine(pair.s, 1, this.best, -1, this.origin);
    vectors.combine(pair.y, 1, this.bestGradient, -1, this.originGradient);
    pair.curvature = vectors.dot(pair.s, pair.y);
    // A pair without positive curvature could make the next direction one of ascent.
    (pair.curvature > 0 ? pairs : this.spares).push(pair);
    if (pairs.length > HISTORY) this.spares.push(...pairs.splice(0, 1));
  }

  private beginSearch(loss: number): void {
    const { vectors, direction, origin } = this;
    origin.set(this.best);
    this.originGradient.set(this.bestGradient);
    let derivative = this.chooseDirection();
    if (!(derivative < 0) && this.pairs.length > 0) {
      this.clearHistory();
      derivative = this.chooseDirection();
    }
    this.converged = !(derivative < 0);
    const step = this.pairs.length > 0 || this.converged ? 1 : FIRST_STEP_RMS / vectors.rms(direction);
    this.search = beginSearch(loss, derivative, step);
    vectors.step(this.trial, origin, step, direction);
  }

  /** The two-loop recursion. Returns the directional derivative along the new direction. */
  private chooseDirection(): number {
    const { vectors, direction, origin, originGradient, pairs } = this;
    vectors.project(direction, originGradient, origin, -1, originGradient);
    const alphas = pairs.toReversed().map(({ s, y, curvature }) => {
      const alpha = vectors.dot(s, direction) / curvature;
      vectors.combine(direction, 1, direction, -alpha, y);
      return alpha;
    });
    const last = pairs.at(-1);
    // The sign flips here, so the second loop works on the descent direction.
    vectors.combine(direction, last ? -last.curvature / vectors.dot(last.y, last.y) : -1, direction, 0, direction);
    pairs.forEach(({ s, y, curvature }, i) => {
      const beta = vectors.dot(y, direction) / curvature;
      vectors.combine(direction, 1, direction, -alphas[pairs.length - 1 - i] - beta, s);
    });
    vectors.project(direction, direction, origin, -1, originGradient);
    vectors.project(direction, direction, origin, 1, direction);
    return vectors.dot(direction, originGradient);
  }
}
