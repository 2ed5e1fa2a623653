// Orthogonal routes for the wires whose curves would pass behind a card: A* on a grid of lanes beside the cards.
import { type Box, curveMeets, overlaps, type Point, type WireEnds } from './geometry.ts';
import { MinHeap } from './min-heap.ts';

export interface Wire extends WireEnds {
  /** Names the output. Wires from one output may share a lane. */
  source: string;
}

/** A larger graph keeps its curves. */
export const MAX_ROUTED_CARDS = 100;
/** The grid points that all searches together may visit, which bounds the time for a tangled graph. */
const MAX_VISITS = 400_000;

const LANE = 6;
const LANES = 4;
/** A vertical lane keeps clear of the port marks too. */
const CLEARANCE = { x: 11, y: 9 };
const CURVE_CLEARANCE = 2;
/** The length in front of a port that is kept for its own wire. */
const STUB = 12;

/** In pixels of length, or for `ownLane` and `takenLane` as factors of the length. */
const COST = { bend: 40, crossing: 30, ownLane: 0.8, takenLane: 12 };

const HORIZONTAL = 0;
const VERTICAL = 1;
const FREE = 0;
const BLOCKED = -1;

function lanesBeside(start: number, size: number, clearance: number): number[] {
  const before = Math.floor((start - clearance) / LANE);
  const after = Math.ceil((start + size + clearance) / LANE);
  return Array.from({ length: LANES }, (_, i) => [LANE * (before - i), LANE * (after + i)]).flat();
}

function sortedSet(values: number[]): number[] {
  return [...new Set(values)].sort((a, b) => a - b);
}

/** The indices of the first of `lines` above `low`, and of the first that is not below `high`. */
function between(lines: number[], low: number, high: number): [number, number] {
  return [lines.findLastIndex((line) => line <= low) + 1, lines.findLastIndex((line) => line < high) + 1];
}

/** A state is 2 × a grid point's index + a direction. As a segment, it leads from that point to the right or down. */
class Grid {
  private readonly xs: number[];
  private readonly ys: number[];
  /** For each segment: FREE, BLOCKED, or the number of the source whose wire lies there. */
  private readonly owners: Int16Array;
  private readonly costs: Float32Array;
  private readonly previous: Int32Array;
  private readonly closed: Uint8Array;
  private visits = 0;

  constructor(cards: Box[], wires: Wire[]) {
    const ends = wires.flatMap(({ from, to }) => [from, to]);
    this.xs = sortedSet([
      ...cards.flatMap(({ x, width }) => lanesBeside(x, width, CLEARANCE.x)),
      ...ends.map(({ x }) => x),
    ]);
    this.ys = sortedSet([
      ...cards.flatMap(({ y, height }) => lanesBeside(y, height, CLEARANCE.y)),
      ...ends.map(({ y }) => y),
    ]);
    const states = 2 * this.xs.length * this.ys.length;
    this.owners = new Int16Array(states);
    this.costs = new Float32Array(states);
    this.previous = new Int32Array(states);
    this.closed = new Uint8Array(states);
    for (const { x, y, width, height } of cards) {
      const top = y - CLEARANCE.y;
      const bottom = y + height + CLEARANCE.y;
      this.mark(HORIZONTAL, { x: x - CURVE_CLEARANCE, y: top }, { x: x + width + CURVE_CLEARANCE, y: bottom }, BLOCKED);
      this.mark(VERTICAL, { x: x - CLEARANCE.x, y: top }, { x: x + width + CLEARANCE.x, y: bottom }, BLOCKED);
    }
  }

  /** Gives `owner` the free segments of one direction that reach into a rectangle. */
  private mark(direction: number, low: Point, high: Point, owner: number): void {
    const [left, right] = between(this.xs, low.x, high.x);
    const [top, bottom] = between(this.ys, low.y, high.y);
    for (let row = Math.max(0, top - direction); row < bottom; row++)
      for (let column = Math.max(0, left - 1 + direction); column < right; column++)
        this.owners[2 * (row * this.xs.length + column) + direction] ||= owner;
  }

  /** Takes a horizontal or vertical line, and the lines too near to tell from it. */
  occupy(a: Point, b: Point, owner: number): void {
    const direction = a.y === b.y ? HORIZONTAL : VERTICAL;
    const dx = direction * (LANE - 1);
    const dy = LANE - 1 - dx;
    const low = { x: Math.min(a.x, b.x) - dx, y: Math.min(a.y, b.y) - dy };
    this.mark(direction, low, { x: Math.max(a.x, b.x) + dx, y: Math.max(a.y, b.y) + dy }, owner);
  }

  private stateAt({ x, y }: Point): number {
    return 2 * (this.ys.indexOf(y) * this.xs.length + this.xs.indexOf(x)) + HORIZONTAL;
  }

  /** The ends and the corners of the path that the search took to `goal`. */
  private cornersTo(goal: number): Point[] {
    const corners: Point[] = [];
    for (let state = goal; state >= 0; state = this.previous[state]) {
      const before = this.previous[state];
      const point = state >> 1;
      if (state === goal || before < 0 || before >> 1 === point)
        corners.unshift({ x: this.xs[point % this.xs.length], y: this.ys[Math.floor(point / this.xs.length)] });
    }
    return corners;
  }

  search({ from, to }: Wire, owner: number): Point[] | undefined {
    const { xs, ys, owners, costs, previous, closed } = this;
    const goal = this.stateAt(to);
    const open = new MinHeap();
    const reach = (state: number, before: number, cost: number): void => {
      if (closed[state] || cost >= costs[state]) return;
      costs[state] = cost;
      previous[state] = before;
      const dx = Math.abs(xs[(state >> 1) % xs.length] - to.x);
      const dy = Math.abs(ys[Math.floor((state >> 1) / xs.length)] - to.y);
      open.push(state, cost + dx + dy + COST.bend * (state & 1 ? 1 : dy > 0 ? 2 : 0));
    };
    costs.fill(Infinity);
    closed.fill(0);
    reach(this.stateAt(from), -1, 0);
    for (let state = open.pop(); state !== undefined && this.visits < MAX_VISITS; state = open.pop()) {
      if (state === goal) return this.cornersTo(goal);
      if (closed[state]) continue;
      closed[state] = 1;
      this.visits++;
      reach(state ^ 1, state, costs[state] + COST.bend);
      const lines = state & 1 ? ys : xs;
      const line = state & 1 ? Math.floor((state >> 1) / xs.length) : (state >> 1) % xs.length;
      for (let sign = -1; sign <= 1; sign += 2) {
        const next = state + 2 * sign * (state & 1 ? xs.length : 1);
        const user = line + sign < 0 || line + sign >= lines.length ? BLOCKED : owners[Math.min(state, next)];
        if (user === BLOCKED) continue;
        const factor = user === FREE ? 1 : user === owner ? COST.ownLane : COST.takenLane;
        const across = owners[next ^ 1];
        const crossing = across > 0 && across !== owner && across !== owners[state ^ 1] ? COST.crossing : 0;
        reach(next, state, costs[state] + factor * Math.abs(lines[line + sign] - lines[line]) + crossing);
      }
    }
    return undefined;
  }
}

/** The corners of a route for each wire that needs one. A wire with no way round, as between cards that touch, gets none. */
export function routeWires(cards: Box[], wires: Wire[]): Map<Wire, Point[]> {
  const routes = new Map<Wire, Point[]>();
  if (cards.length > MAX_ROUTED_CARDS) return routes;
  const isCovered = (end: Point): boolean =>
    cards.some((card) => overlaps(card, { ...end, width: 0, height: 0 }, CURVE_CLEARANCE));
  const lengthOf = ({ from, to }: Wire): number => Math.abs(to.x - from.x) + Math.abs(to.y - from.y);
  const hidden = wires
    .filter((wire) => curveMeets(wire, cards, CURVE_CLEARANCE, 2) && !isCovered(wire.from) && !isCovered(wire.to))
    .sort((a, b) => lengthOf(a) - lengthOf(b) || a.to.y - b.to.y || a.to.x - b.to.x);
  if (hidden.length === 0) return routes;
  const grid = new Grid(cards, hidden);
  const sources = [...new Set(wires.map(({ source }) => source))];
  const ownerOf = ({ source }: Wire): number => sources.indexOf(source) + 1;
  for (const wire of wires) {
    grid.occupy(wire.from, { ...wire.from, x: wire.from.x + STUB }, ownerOf(wire));
    grid.occupy(wire.to, { ...wire.to, x: wire.to.x - STUB }, ownerOf(wire));
  }
  for (const wire of hidden) {
    const corners = grid.search(wire, ownerOf(wire));
    if (!corners) continue;
    routes.set(wire, corners);
    for (let i = 1; i < corners.length; i++) grid.occupy(corners[i - 1], corners[i], ownerOf(wire));
  }
  return routes;
}
