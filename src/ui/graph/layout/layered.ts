// A layered layout. Dagre gives the first columns, and simulated annealing makes them compact and clear.
import { Graph, layout } from '@dagrejs/dagre';
import { type Columns, costOf, type Link, placeColumns, type Size } from './columns.ts';
import type { Box, Point } from './geometry.ts';

/** A trial's time grows with the square of the graph's size, so a larger graph gets fewer. */
const WORK = 12e6;
const MAX_TRIALS = 3000;
const START_TEMPERATURE = 250;
const MAX_ROWS = 3;

function firstColumns(sizes: Size[], links: Link[]): number[][] {
  const model = new Graph().setGraph({ rankdir: 'LR' });
  sizes.forEach((_, card) => model.setNode(`n${card}`, { width: 1, height: 1 }));
  for (const { from, to } of links) model.setEdge(`n${from}`, `n${to}`, {});
  layout(model);
  const centres = sizes.map((_, card) => model.node(`n${card}`) as Point);
  const cards = [...sizes.keys()].sort((a, b) => centres[a].y - centres[b].y);
  const xs = [...new Set(centres.map(({ x }) => x))].sort((a, b) => a - b);
  return xs.map((x) => cards.filter((card) => centres[card].x === x));
}

/** Whole numbers below a limit, from a linear congruential generator. The same graph always gets the same layout. */
function seededDraws(): (limit: number) => number {
  let state = 1;
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

/** Moves a card within its column or to the next on either side, with the cards that must stay beyond it. */
function neighbourOf({ columns, perRow }: Columns, links: Link[], draw: (limit: number) => number): Columns {
  if (draw(20) === 0) return { columns, perRow: Math.max(2, perRow + 2 * draw(2) - 1) };
  const next = [[], ...columns.map((column) => [...column]), []];
  const cards = columns.flat();
  const direction = draw(3) - 1;
  const columnOf = (card: number): number => columns.findIndex((column) => column.includes(card)) + 1;
  const moved = new Set([cards[draw(cards.length)]]);
  for (const card of moved) {
    const at = columnOf(card);
    next[at].splice(next[at].indexOf(card), 1);
    next[at + direction].splice(draw(next[at + direction].length + 1), 0, card);
    for (const { from, to } of direction === 0 ? [] : links) {
      const [near, far] = direction > 0 ? [from, to] : [to, from];
      if (near === card && columnOf(far) === at + direction) moved.add(far);
    }
  }
  return { columns: next.filter((column) => column.length > 0), perRow };
}

/** Boxes for the cards. Wires run from left to right, and a graph that would be too wide to read goes on in a new row. */
export function layOut(sizes: Size[], links: Link[]): Box[] {
  if (sizes.length === 0) return [];
  const columns = firstColumns(sizes, links);
  const trials = Math.min(MAX_TRIALS, 20 * sizes.length ** 2, WORK / (sizes.length + links.length) ** 2);
  const draw = seededDraws();
  const scored = (state: Columns): { state: Columns; boxes: Box[]; cost: number } => {
    const boxes = placeColumns(state, sizes, links);
    return { state, boxes, cost: costOf(boxes, links) };
  };
  let best = scored({ columns, perRow: Infinity });
  // A row of fewer than four columns is never too wide.
  for (let rows = 1; rows <= Math.min(MAX_ROWS, Math.ceil(columns.length / 4)); rows++) {
    let current = scored({ columns, perRow: rows === 1 ? Infinity : Math.ceil(columns.length / rows) });
    for (let trial = 0; trial < trials; trial++) {
      if (current.cost < best.cost) best = current;
      const next = scored(neighbourOf(current.state, links, draw));
      const allowance = -START_TEMPERATURE * (1 - trial / trials) * Math.log((1 + draw(1000)) / 1000);
      if (next.cost <= current.cost + allowance) current = next;
    }
  }
  return best.boxes;
}
