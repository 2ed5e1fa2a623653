// An NCA player that goes on in the viewer from where its result ended.
import { Mutex } from 'async-mutex';
import type { Session } from '../../graph-runtime/session/session.ts';
import { CellGrid } from '../../ops/automata/cell-grid.ts';
import { type Automaton, lanesOf } from '../../ops/automata/model.ts';
import { atResolution, hasDerivativeFilters } from '../../ops/automata/resolution.ts';
import { InputError } from '../../ops/errors.ts';
import { type Picture, toRaster } from '../../ops/image/bitmap.ts';
import type { Features } from '../../ops/values.ts';
import { type CellReport, reportCell } from './cell-report.ts';

/** What the viewer asks of a live automaton: erase, turn, then update. Places are shares of the picture's size. */
export interface LiveRequest {
  dabs: { x: number; y: number; radius: number }[];
  degrees: number;
  updates: number;
  /** The pixel whose cell is reported, after the updates. */
  inspect?: number[];
}

export interface LiveFrame {
  picture: Picture;
  /** Since the node's result. */
  updates: number;
  turns: boolean;
  cell?: CellReport;
}

export class LivePlayer {
  private playing: { key: string; grid: CellGrid } | undefined;
  private readonly lock = new Mutex();

  constructor(private readonly session: Pick<Session<unknown>, 'withOutput'>) {}

  /** `key` names the result to go on from: another one starts another grid. */
  play(id: string, key: string, request: LiveRequest): Promise<LiveFrame> {
    return this.lock.runExclusive(async () => {
      if (this.playing?.key !== key) {
        this.playing?.grid.dispose();
        this.playing = undefined;
        this.playing = { key, grid: await this.gridOf(id) };
      }
      return advance(this.playing.grid, request);
    });
  }

  private async gridOf(id: string): Promise<CellGrid> {
    const grid = await this.session.withOutput({ node: id, port: 'cells' }, async (cells, { node, params }) => {
      const model = await this.session.withOutput(node.inputs.model, (value) => Promise.resolve(value as Automaton));
      if (!model) return undefined;
      const [{ map }] = (cells as Features).layers;
      const values = await map.data<'float32'>();
      const [, height, width, channels] = map.shape;
      const resolution = { magnification: Number(params.magnification), timeStep: Number(params.timeStep) };
      const pixels = { width: Number(params.width), height: Number(params.height) };
      const grown = new CellGrid(atResolution(model, resolution), pixels, Number(params.seed) + 1);
      for (let cell = 0; cell < width * height; cell++)
        grown.cells.set(values.subarray(cell * channels, (cell + 1) * channels), cell * lanesOf(model));
      return grown;
    });
    if (!grid) throw new InputError('The automaton is no longer in the cache. Run the graph again.');
    return grid;
  }
}

function advance(grid: CellGrid, { updates, degrees, dabs, inspect }: LiveRequest): LiveFrame {
  const { width, height } = grid.pixels;
  for (const dab of dabs) {
    const radius = dab.radius * Math.max(width, height);
    grid.erase((x, y) => (x + 0.5 - dab.x * width) ** 2 + (y + 0.5 - dab.y * height) ** 2 < radius * radius);
  }
  grid.turnTo(degrees);
  for (let i = 0; i < updates; i++) grid.update();
  return {
    picture: toRaster(grid.picture()),
    updates: grid.updates,
    turns: hasDerivativeFilters(grid.automaton),
    cell: inspect && reportCell(grid, inspect),
  };
}
