// One step of a copying method as plain data for the editor.
import type { StepView } from '../../../ops/copying/stepper.ts';
import type { Candidate, CostMap, Trace } from '../../../ops/copying/steps.ts';
import type { Picture, Size } from '../../../ops/image/bitmap.ts';
import type { Window } from '../../../ops/tensor/resample.ts';
import * as pictures from './step-pictures.ts';

const CANDIDATE_SIDE = 192;
/** The brightest colour of the error surface is at this quantile, so that a few pixels do not darken the rest. */
const BRIGHTEST_QUANTILE = 0.98;
/** So that the rounding errors of an exact match stay dark. */
const LEAST_PEAK = 1e-4;

export type ShownCandidate = Omit<Candidate, 'picture'> & { picture: Picture };

export interface ShownCosts extends Omit<CostMap, 'exemplar'> {
  /** The heat map. It has the exemplar's shape, unless the positions are offsets. */
  picture: Picture;
  /** The costs of its brightest and darkest colours, over all pages. */
  low: number;
  high: number;
  hasBarred: boolean;
  exemplar: Size & { picture: Picture };
}

export interface ShownTrace extends Pick<Trace, 'place' | 'picked' | 'eligible'> {
  known: Picture;
  knownCount: number;
  pages: number[];
  /** Of one page. Undefined if the step searched nothing. */
  costs: ShownCosts | undefined;
  candidates: ShownCandidate[];
  chosen: ShownCandidate;
  errors: { picture: Picture; peak: number; mean: number | undefined };
  /** Only for patches. `blends` is set if some pixels are a mix of old and new. */
  join?: { picture: Picture; cut: { path: string; error?: number }; blends: boolean; rejected: boolean };
}

/** The size is that of the picture on the step's level. `picture` may be smaller. */
export interface StepFrame extends Size, Pick<StepView, 'step' | 'total' | 'stage'> {
  picture: Picture;
  /** Undefined at the end. */
  trace?: ShownTrace;
}

function shownCosts(maps: CostMap[], map: CostMap): ShownCosts {
  const range = pictures.costRange(maps);
  const { width, height } = map.exemplar;
  return {
    ...map,
    ...range,
    // The engine's array may lie in shared memory, and be used again.
    costs: map.costs.slice(),
    picture: pictures.costPicture(map, range),
    hasBarred: map.costs.includes(Infinity),
    exemplar: { width, height, picture: pictures.plainPicture(map.exemplar) },
  };
}

function shownErrors(place: Window, errors: Float32Array): ShownTrace['errors'] {
  const known = errors.filter((error) => !Number.isNaN(error)).sort();
  const peak = Math.max(LEAST_PEAK, known.at(Math.floor(BRIGHTEST_QUANTILE * known.length)) ?? 0);
  const mean = known.length > 0 ? known.reduce((sum, error) => sum + error) / known.length : undefined;
  return { picture: pictures.errorPicture(place, errors, peak), peak, mean };
}

function shownTrace(trace: Trace, page = trace.chosen.page): ShownTrace {
  const { place, picked, eligible, maps, weights, join } = trace;
  const map = maps.find((other) => other.page === page) ?? maps.at(0);
  const shown = (candidate: Candidate): ShownCandidate => ({
    ...candidate,
    picture: pictures.plainPicture(candidate.picture, CANDIDATE_SIDE),
  });
  return {
    place,
    picked,
    eligible,
    known: pictures.knownPicture(trace),
    knownCount: weights.reduce((count, weight) => count + Number(weight > 0), 0),
    pages: maps.map((other) => other.page),
    costs: map && shownCosts(maps, map),
    candidates: trace.candidates.map(shown),
    chosen: shown(trace.chosen),
    errors: shownErrors(place, pictures.errorsOf(trace)),
    join: join && {
      picture: pictures.joinedPicture(trace, join),
      cut: pictures.cutOf(place, join),
      blends: join.shares.some((share) => share > 0 && share < 1),
      rejected: join.rejected,
    },
  };
}

/** The cost map is that of `page`; by default of the page that the step copies from. */
export function stepFrame({ step, total, stage, state, trace }: StepView, page?: number): StepFrame {
  const { width, height } = state.picture;
  return {
    step,
    total,
    stage,
    width,
    height,
    picture: pictures.pictureSoFar(state),
    trace: trace && shownTrace(trace, page),
  };
}
