// Keeps the wires on the canvas clear of the cards, as those are measured.
import { create } from 'zustand';
import { boxOf, useFlow } from './flow-state.ts';
import { roundedPath, type WireEnds } from './layout/geometry.ts';
import { MAX_ROUTED_CARDS, routeWires, type Wire } from './layout/routing.ts';

/** Long enough for a node that was dropped on a wire to find that wire still under it. */
const DELAY_MS = 30;

/** The wires that are drawn, by id. */
export const drawnWires = new Map<string, Wire>();

/** By wire id. A route holds only while its wire has the ends that it was made for. */
export const useRoutes = create<ReadonlyMap<string, { ends: string; path: string }>>(() => new Map());

export function endsKey({ from, to }: WireEnds): string {
  return [from.x, from.y, to.x, to.y].join();
}

let timer: ReturnType<typeof setTimeout> | undefined;
let routedFor = '';

function reroute(): void {
  timer = undefined;
  const { nodes } = useFlow.getState();
  // During a drag the other wires stay where they are, so that a node can be dropped on one.
  if (nodes.some(({ dragging }) => dragging)) return;
  const cards = nodes.filter(({ zIndex }) => zIndex !== -1).map(boxOf);
  const wires = cards.length > MAX_ROUTED_CARDS ? [] : [...drawnWires];
  const key = wires.length > 0 ? JSON.stringify([cards, wires]) : '';
  if (key === routedFor) return;
  routedFor = key;
  const routes = routeWires(
    cards,
    wires.map(([, wire]) => wire),
  );
  const entries = wires.flatMap(([id, wire]) => {
    const corners = routes.get(wire);
    return corners ? [[id, { ends: endsKey(wire), path: roundedPath(corners) }] as const] : [];
  });
  useRoutes.setState(new Map(entries), true);
}

function scheduleRouting(): void {
  timer ??= setTimeout(reroute, DELAY_MS);
}

/** Returns the function that takes the wire out again. */
export function registerWire(id: string, wire: Wire): () => void {
  drawnWires.set(id, wire);
  scheduleRouting();
  return () => {
    drawnWires.delete(id);
    scheduleRouting();
  };
}

useFlow.subscribe(scheduleRouting);
