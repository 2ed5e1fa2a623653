// What is wrong with a document's layout, and how to mend it. scripts/lay-out.js applies this to the presets and lessons.
import { atStep, withEdits } from '../../src/graph-runtime/document/lesson.ts';
import { catalogOf } from '../../src/graph-runtime/groups/catalog.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { costOf, PORT_REACH, zoomToFit } from '../../src/ui/graph/layout/columns.ts';
import { curvePath, overlaps, roundedPath, unionOf } from '../../src/ui/graph/layout/geometry.ts';
import { layOut } from '../../src/ui/graph/layout/layered.ts';
import { routeWires } from '../../src/ui/graph/layout/routing.ts';
import { CARD_WIDTH, cardOf } from './card-sizes.ts';

export { loadDocument } from '../../src/graph-runtime/document/load.ts';
export { saveDocument } from '../../src/graph-runtime/document/save.ts';

const MIN_GAP = 8;
/** A gap with a lane for a wire. */
const MENDED_GAP = 28;
/** Below this zoom the editor hides a card's fields. */
const MIN_ZOOM = 0.3;

/** Points at most about two pixels apart on an SVG path of M, L, Q and C commands. */
export function pointsOn(path) {
  let last;
  return [...path.matchAll(/[MLQC]([^MLQC]+)/g)].flatMap(([, text]) => {
    const given = text
      .trim()
      .split(' ')
      .map((pair) => pair.split(',').map(Number));
    const controls = last ? [last, ...given] : given;
    last = given.at(-1);
    const length = controls
      .slice(1)
      .reduce((sum, [x, y], i) => sum + Math.hypot(x - controls[i][0], y - controls[i][1]), 0);
    const count = Math.ceil(length / 2) + 1;
    const at = (axis, t) => {
      const values = controls.map((point) => point[axis]);
      for (let n = values.length - 1; n > 0; n--)
        for (let i = 0; i < n; i++) values[i] += t * (values[i + 1] - values[i]);
      return values[0];
    };
    return Array.from({ length: count }, (_, i) => ({ x: at(0, i / count), y: at(1, i / count), width: 0, height: 0 }));
  });
}

/** The indices of the boxes that a path passes behind. */
export function boxesOver(path, boxes) {
  const points = pointsOn(path);
  const bounds = unionOf(points);
  return [...boxes.keys()].filter(
    (i) => overlaps(boxes[i], bounds, 2) && points.some((point) => overlaps(boxes[i], point, 1)),
  );
}

function drawn(graph, catalog, withNotes) {
  const cards = graph.nodes.map((node) => cardOf(node, catalog.get(node.type)));
  const boxes = graph.nodes.map(({ position: [x, y] }, i) => ({
    x,
    y,
    width: CARD_WIDTH,
    height: withNotes ? cards[i].heightWithNotes : cards[i].height,
  }));
  const links = graph.nodes.flatMap(({ inputs }, to) =>
    Object.entries(inputs).map(([input, { node, port }]) => {
      const from = graph.nodes.findIndex(({ id }) => id === node);
      return { from, to, fromY: cards[from].outputY(port), toY: cards[to].inputY(input), source: `${node}.${port}` };
    }),
  );
  return { boxes, links };
}

/** The cards that overlap, and the wires that pass behind a card as the editor draws them. */
export function faultsOf(boxes, links, nameOf = String) {
  const wires = links.map(({ from, to, fromY, toY, source }) => ({
    source,
    from: { x: boxes[from].x + boxes[from].width + PORT_REACH, y: Math.round(boxes[from].y + fromY) },
    to: { x: boxes[to].x - PORT_REACH, y: Math.round(boxes[to].y + toY) },
  }));
  const routes = routeWires(boxes, wires);
  return [
    ...boxes.flatMap((box, i) =>
      boxes
        .slice(0, i)
        .flatMap((other, j) => (overlaps(box, other, MIN_GAP) ? `${nameOf(i)} overlaps ${nameOf(j)}` : [])),
    ),
    ...wires.flatMap((wire, i) =>
      boxesOver(routes.has(wire) ? roundedPath(routes.get(wire)) : curvePath(wire), boxes).map(
        (box) => `the wire from ${wire.source} to ${nameOf(links[i].to)} is behind ${nameOf(box)}`,
      ),
    ),
  ];
}

/** The graph, and each other shape that its lesson gives it. */
function statesOf(graph, catalog) {
  const states = (graph.lesson ?? []).flatMap(({ solution = [] }, index) => {
    const start = atStep(graph, index, catalog);
    return [start, withEdits(start, solution, catalog)];
  });
  return [...new Map([graph, ...states].map((state) => [JSON.stringify(drawn(state, catalog, true)), state])).values()];
}

function graphFaults(graph, catalog) {
  const faults = statesOf(graph, catalog).flatMap((state) =>
    [false, true].flatMap((withNotes) => {
      const { boxes, links } = drawn(state, catalog, withNotes);
      const small = zoomToFit(unionOf(boxes)) < MIN_ZOOM ? ['it is too large to read'] : [];
      return [...faultsOf(boxes, links, (i) => graph.nodes[i].id), ...small];
    }),
  );
  return [...new Set(faults)];
}

/** Of the document and its groups, before and after a run, at every step of its lesson. */
export function layoutFaults(document) {
  const catalog = catalogOf(document, registry);
  return [document, ...(document.groups ?? [])].flatMap((graph) => graphFaults(graph, catalog));
}

/** Each card at its tallest, and every wire that any step has. */
function envelopeOf(graph, catalog) {
  const all = statesOf(graph, catalog).map((state) => drawn(state, catalog, true));
  return {
    boxes: all[0].boxes.map((box, i) => ({ ...box, height: Math.max(...all.map(({ boxes }) => boxes[i].height)) })),
    links: [...new Map(all.flatMap(({ links }) => links).map((link) => [JSON.stringify(link), link])).values()],
  };
}

function pushedApart(boxes) {
  const moved = boxes.map((box) => ({ ...box }));
  const downwards = moved.toSorted((a, b) => a.y - b.y);
  downwards.forEach((box, i) => {
    const blocker = () => downwards.slice(0, i).find((other) => overlaps(box, other, MIN_GAP));
    for (let above = blocker(); above; above = blocker()) box.y = above.y + above.height + MENDED_GAP;
  });
  return moved;
}

function mendedGraph(graph, catalog, afresh) {
  if (!afresh && graphFaults(graph, catalog).length === 0) return graph;
  const at = (boxes) => ({
    ...graph,
    nodes: graph.nodes.map((node, i) => ({ ...node, position: [boxes[i].x, boxes[i].y] })),
  });
  const { boxes, links } = envelopeOf(graph, catalog);
  const pushed = pushedApart(boxes);
  const arranged = layOut(boxes, links);
  const keeps =
    !afresh && graphFaults(at(pushed), catalog).length === 0 && costOf(pushed, links) < 1.5 * costOf(arranged, links);
  return at(keeps ? pushed : arranged);
}

/** Leaves a sound layout alone. Otherwise it moves cards down until they are apart or, if that reads badly, arranges them. */
export function mended(document, afresh = false) {
  const catalog = catalogOf(document, registry);
  const groups = document.groups?.map((group) => mendedGraph(group, catalog, afresh));
  return { ...mendedGraph(document, catalog, afresh), groups };
}

export function zoomOf(document) {
  return zoomToFit(unionOf(drawn(document, catalogOf(document, registry), true).boxes));
}
