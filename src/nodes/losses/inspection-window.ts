// Keeps a look into a loss within memory, by taking the middle of large pictures.
import type { Objective } from '../../graph-runtime/node-api/define.ts';
import type { ObjectiveAt } from '../../graph-runtime/session/session.ts';
import type { Size } from '../../ops/image/bitmap.ts';
import { mainMap, mapNames } from '../../ops/image/channels.ts';
import { sizeOfImage } from '../../ops/image/tensors.ts';
import { asRgb } from '../../ops/tensor/basics.ts';
import type { Image, Loss, Tiling } from '../../ops/values.ts';
import { LossGraph } from '../solvers/blockwise/loss-graph.ts';
import { centralWindow, pixelsWithin, restrictToWindow } from '../solvers/loss-window.ts';
import { cappedAt, pixelsIn } from '../solvers/step-timing.ts';

/** Past any recorded change, so that the weights are those now on the nodes. */
export const LATEST_STEP = 2 ** 31 - 1;

/** The most that a pass may hold. A window holds a quarter of that, since it is measured again and again during a run. */
const WHOLE_BYTES = 640e6;
const WINDOW_BYTES = WHOLE_BYTES / 4;

export interface Windowed {
  /** The size of the candidate's window, if any picture is cut. */
  window?: Size;
  /** The side that the other pictures are cut to. */
  constantSide: number;
  /** The candidate as the objective is to get it. Call it inside a tensor scope. */
  picture: () => Image;
}

/** Restricts the trial's objective to what fits; or `part`, which is a part of it. */
export function fitInMemory(
  { objective, candidate, solver, atStart }: ObjectiveAt,
  part: Pick<Objective<Image, unknown>, 'rescale'> = objective,
): Windowed {
  const image = candidate as Image;
  const size = sizeOfImage(image);
  const tiles = atStart ? (solver.params.tile as Tiling) : image.tiles;
  const graph = new LossGraph(objective as Objective<Image, Loss>, size, tiles);
  const sideWithin = (bytes: number): number =>
    Math.max(64, 32 * Math.floor(Math.sqrt(pixelsWithin(graph, bytes)) / 32));
  const fits = pixelsIn(size) <= pixelsWithin(graph, WHOLE_BYTES);
  const window = fits ? size : cappedAt(size, sideWithin(WINDOW_BYTES));
  const constantSide = sideWithin(WHOLE_BYTES);
  const isCut = restrictToWindow(part, graph, window, { width: constantSide, height: constantSide });
  return {
    window: isCut || !fits ? window : undefined,
    constantSide,
    picture(): Image {
      if (solver.params.channels === 'all' && mapNames(image).length > 1)
        return centralWindow({ ...image, tiles }, window);
      const middle = centralWindow({ pixels: mainMap(image).pixels, tiles }, window);
      return { pixels: asRgb(middle.pixels), tiles: middle.tiles };
    },
  };
}
