// Lays small patches over the most visible seams, and keeps those that make them less visible (Kwatra and others, 2003).
import { pixelAt } from '../patches/work.ts';
import type { Window } from '../tensor/resample.ts';
import { tilesAlong } from '../values.ts';
import type { Offer, PatchCanvas, Trial } from './patch-canvas.ts';
import { SeamVisibility } from './seam-visibility.ts';

/** A window's sides, as shares of those of the large patches, for the first and the second attempt at one place. */
const WINDOW_SHARES = [0.45, 0.3];
const LEAST_WINDOW_SIDE = 8;
/** The windows' areas add up to at most this share of the result's. */
const COVER_BUDGET = 0.8;
/** A seam that is less visible than this is left alone. */
const LEAST_VISIBILITY = 5;
/** Against the visibility at a window's middle: the gain for which a patch is kept, and for which no other is tried. */
const LEAST_COVER_GAIN = 0.3;
const SUFFICIENT_GAIN = 2.5;
/** Of the best matches for a window, this many are cut. */
const COVER_CANDIDATES = 2;
/** The side of the square in a window's middle that a new patch must replace. */
const MIDDLE = 4;
/** What is matched is a disc. Its centre holds the seam and counts less. Radii are shares of half the window's side. */
const DISC_RADIUS = 1.1;
const CENTRE_RADIUS = 0.4;
const CENTRE_WEIGHT = 0.3;
/** Magnifying a field reads a patch up to this many pixels past its labels. */
const READ_MARGIN = 4;

/** Offers to extend each patch that shows near the middle of a window over all of it. */
function extensionsInto(window: Window, { options, labels, choices }: PatchCanvas): Offer[] {
  const middleX = window.left + (window.width >> 1);
  const middleY = window.top + (window.height >> 1);
  const meeting = new Set<number>();
  for (let y = middleY - 3; y < middleY + 3; y++) {
    for (let x = middleX - 3; x < middleX + 3; x++) {
      const pixel = pixelAt(options, x, y, options.tile);
      if (pixel >= 0) meeting.add(labels[pixel]);
    }
  }
  return [...meeting].flatMap((label): Offer[] => {
    const { window: own, source, x, y } = choices[label];
    // On a torus a patch can be read only up to half-way round from its middle.
    const shiftAlong = (axis: 'x' | 'y', start: 'left' | 'top', side: 'width' | 'height'): number | undefined => {
      const shift = window[start] - own[start];
      if (!tilesAlong(options.tile, axis)) return shift;
      const gap = shift + (window[side] - own[side]) / 2;
      const turns = Math.round(gap / options[side]) * options[side];
      return Math.abs(gap - turns) + window[side] / 2 + READ_MARGIN > options[side] / 2 ? undefined : shift - turns;
    };
    const dx = shiftAlong('x', 'left', 'width');
    const dy = shiftAlong('y', 'top', 'height');
    return dx === undefined || dy === undefined ? [] : [{ label, choice: { window, source, x: x + dx, y: y + dy } }];
  });
}

function matchesFor(window: Window, canvas: PatchCanvas): Offer[] {
  const { width, height } = window;
  const weights = new Float32Array(width * height);
  for (let i = 0; i < weights.length; i++) {
    const squared = ((2 * (i % width) + 1) / width - 1) ** 2 + ((2 * Math.floor(i / width) + 1) / height - 1) ** 2;
    weights[i] = squared < CENTRE_RADIUS ** 2 ? CENTRE_WEIGHT : Number(squared < DISC_RADIUS ** 2);
  }
  const forced = { left: (width - MIDDLE) >> 1, top: (height - MIDDLE) >> 1, width: MIDDLE, height: MIDDLE };
  return canvas.coversFor(window, weights, COVER_CANDIDATES).map((choice) => ({ choice, forced }));
}

/** Extending a patch needs no search and adds no seam, so that is tried first. */
function* bestTrial(window: Window, canvas: PatchCanvas, visibility: number): Generator<void, Trial | undefined, void> {
  let best: Trial | undefined;
  for (const offersFor of [extensionsInto, matchesFor]) {
    for (const offer of offersFor(window, canvas)) {
      const trial = yield* canvas.attempt(offer);
      if (trial.gain > (best?.gain ?? LEAST_COVER_GAIN * visibility)) best = trial;
      if (trial.gain > SUFFICIENT_GAIN * visibility) return trial;
    }
  }
  return best;
}

/** The canvas is full. */
export function* coverSeams(canvas: PatchCanvas): Generator<void, void, void> {
  const { options } = canvas;
  const seams = new SeamVisibility(options, options.tile, (window) => canvas.visibilityIn(window));
  for (let budget = COVER_BUDGET * options.width * options.height; budget > 0;) {
    const { x, y, visibility, attempts } = seams.takeWorst(WINDOW_SHARES.length);
    if (visibility < LEAST_VISIBILITY) return;
    const width = Math.round(WINDOW_SHARES[attempts] * options.patch.width);
    const height = Math.round(WINDOW_SHARES[attempts] * options.patch.height);
    if (Math.min(width, height) < LEAST_WINDOW_SIDE) return;
    const window = { left: x - (width >> 1), top: y - (height >> 1), width, height };
    budget -= width * height;
    const best = yield* bestTrial(window, canvas, visibility);
    if (best) {
      canvas.keep(best);
      seams.update(window);
    }
    yield;
  }
}
