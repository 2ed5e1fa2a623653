// Lays small patches over the most visible seams, and keeps those that make them less visible (Kwatra and others, 2003).
import type { Size } from '../image/bitmap.ts';
import { blurred, type Plane } from '../image/plane.ts';
import { pixelAt } from '../patches/work.ts';
import type { Window } from '../tensor/resample.ts';
import type { PatchCanvas, Trial } from './patch-canvas.ts';

/** A covering patch's sides, as shares of those of the large patches. They are tried in turn at one place. */
const COVER_A = 0.45;
const COVER_B = 0.3;
const COVER_SHARES = [COVER_A, COVER_B];
const LEAST_COVER_SIDE = 8;
/** Of the best matches for a window, this many are cut. */
const COVER_CANDIDATES = 2;
/** The windows' areas add up to at most this share of the result's. */
const COVER_BUDGET = 1;
/** Visibility is summed over cells of this side. A cell under the second number is left alone. */
const CELL = 4;
const LEAST_VISIBILITY = 4;
/** A patch is kept if it lowers the visibility in its window by this many times that of the worst cell. */
const LEAST_COVER_GAIN = 0.3;

export function* coverSeams(canvas: PatchCanvas): Generator<void, void, void> {
  const { width, height, patch, tile } = canvas.options;
  const columns = Math.ceil(width / CELL);
  const rows = Math.ceil(height / CELL);
  const cells: Plane = { width: columns, height: rows, data: new Float32Array(columns * rows) };
  const tries = new Uint8Array(columns * rows);
  const cellsIn = (window: Window): Set<number> => {
    const found = new Set<number>();
    for (let y = -1; y < window.height + 3; y+=2)
      for (let x = -1; x < window.width + 3; x+=2) {
        const pixel = pixelAt(canvas.options, window.left + x, window.top + y, tile);
        if (pixel >= 0) found.add(Math.floor(pixel / width / CELL) * columns + Math.floor((pixel % width) / CELL));
      }
    return found;
  };
  const measure = (cell: number): void => {
    const left = (cell % columns) * CELL;
    const top = Math.floor(cell / columns) * CELL;
    cells.data[cell] = canvas.visibilityIn({ left, top, width: Math.min(CELL, width - left), height: Math.min(CELL, height - top) });
  };
  for (let cell = 0; cell < tries.length; cell++) measure(cell);
  //DBG var log = ['total ' + Math.round(cells.data.reduce((a,b)=>a+b))];
  for (let budget = COVER_BUDGET * width * height; budget > 0; ) {
    const { data: smooth } = blurred(cells, 0.7);
    let worst = 0;
    let most = 0;
    for (let cell = 0; cell < smooth.length; cell++) {
      if (tries[cell] >= COVER_SHARES.length || smooth[cell] / (1 + tries[cell] / 2) <= most) continue;
      worst = cell;
      most = smooth[cell] / (1 + tries[cell] / 2);
    }
    if (most < LEAST_VISIBILITY) break;
    const share = COVER_SHARES[tries[worst]];
    const size: Size = { width: Math.round(share * patch.width), height: Math.round(share * patch.height) };
    if (Math.min(size.width, size.height) < LEAST_COVER_SIDE) break;
    const x = ((worst % columns) + 0.5) * CELL;
    const y = (Math.floor(worst / columns) + 0.5) * CELL;
    const window = { left: x - (size.width >> 1), top: y - (size.height >> 1), ...size };
    budget -= size.width * size.height;
    let best: Trial | undefined;
    for (const offer of canvas.offersFor(window, COVER_CANDIDATES)) {
      const trial = yield* canvas.attempt(offer);
      if (trial.gain > (best?.gain ?? LEAST_COVER_GAIN * most)) best = trial;
    }
    //DBG log.push(Math.round(most) + (best ? (best.offer.label === undefined ? '+' : 's') + Math.round(best.gain) : ''));
    const level = tries[worst] + 1;
    for (const cell of cellsIn({ left: x - 5, top: y - 5, width: 8, height: 8 })) tries[cell] = Math.max(tries[cell], level);
    if (!best) continue;
    canvas.keep(best);
    for (const cell of cellsIn(window)) measure(cell);
  }
  //DBG console.log(log.join(' '), 'total', Math.round(cells.data.reduce((a,b)=>a+b)));
}
