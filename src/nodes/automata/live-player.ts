// An NCA player that goes on in the viewer from where its result ended.
import type { Session } from '../../graph-runtime/session/session.ts';
import { canTurn, CellGrid } from '../../ops/automata/cell-grid.ts';
import { type Automaton, lanesOf } from '../../ops/automata/model.ts';
import { InputError } from '../../ops/errors.ts';
import { type Picture, toRaster } from '../../ops/image/bitmap.ts';
import type { Features } from '../../ops/values.ts';

/** What the viewer asks of a live automaton: erase, turn, then update. Places are shares of the picture's size. */
export interface LiveOrder {
  dabs: { x: number; y: number; radius: number }[];
  degrees: number;
  updates: number;
}

export interface LiveFrame {
  picture: Picture;
  /** Since the node's result. */
  updates: number;
  turns: boolean;
}

export class LivePlayer {
  private playing: { key: string; colony: CellGrid } | undefined;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly session: Pick<Session<unknown>, 'withOutputs'>) {}

  /** `key` names the result to go on from: another one starts another colony. */
  play(id: string, key: string, order: LiveOrder): Promise<LiveFrame> {
    const frame = this.turn.then(async () => {
      if (this.playing?.key !== key) {
        this.playing?.colony.dispose();
        this.playing = undefined;
        this.playing = { key, colony: await this.colonyOf(id) };
      }
      return obey(this.playing.colony, order);
    });
    this.turn = frame.catch(() => undefined);
    return frame;
  }

  private async colonyOf(id: string): Promise<CellGrid> {
    const colony = await this.session.withOutputs(id, async ({ cells }, { node, params }) => {
      const source = node.inputs.model;
      const model = await this.session.withOutputs(source.node, (all) =>
        Promise.resolve(all[source.port] as Automaton),
      );
      if (!model || !cells) return undefined;
      const [{ map }] = (cells as Features).layers;
      const values = await map.data<'float32'>();
      const [, height, width, channels] = map.shape;
      const grown = new CellGrid(model, { width, height }, Number(params.seed) + 1);
      for (let cell = 0; cell < width * height; cell++)
        grown.cells.set(values.subarray(cell * channels, (cell + 1) * channels), cell * lanesOf(model));
      return grown;
    });
    if (!colony) throw new InputError('The automaton is no longer in the cache. Run the graph again.');
    return colony;
  }
}

function obey(colony: CellGrid, { updates, degrees, dabs }: LiveOrder): LiveFrame {
  const { width, height } = colony.size;
  for (const dab of dabs) {
    const reach = dab.radius * Math.max(width, height);
    colony.erase((x, y) => (x + 0.5 - dab.x * width) ** 2 + (y + 0.5 - dab.y * height) ** 2 < reach * reach);
  }
  colony.turnTo(degrees);
  for (let i = 0; i < updates; i++) colony.update();
  return { picture: toRaster(colony.picture()), updates: colony.updates, turns: canTurn(colony.automaton) };
}
