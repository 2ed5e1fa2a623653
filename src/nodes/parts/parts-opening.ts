// The graph that every closed copying node opens into. The page loads it, so it imports no node.
import type { OpenedNode, Opening } from '../../graph-runtime/groups/opening.ts';

type Settings = Pick<OpenedNode, 'params' | 'from' | 'inputs'>;
type PartName = 'order' | 'neighbourhood' | 'cost' | 'choice' | 'join';

/** In one column, below the wires that come to the solver from the left. */
const PARTS: { id: PartName; type: string; position: [number, number] }[] = [
  { id: 'order', type: 'order', position: [0, 250] },
  { id: 'neighbourhood', type: 'neighbourhood', position: [0, 440] },
  { id: 'cost', type: 'match-cost', position: [0, 630] },
  { id: 'choice', type: 'choice', position: [0, 820] },
  { id: 'join', type: 'join', position: [0, 1010] },
];

/** Parameters that keep their names. */
export function same(...names: string[]): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, name]));
}

export function partsOpening(settings: Record<PartName, Settings>): Opening {
  const solver: OpenedNode = {
    id: 'solver',
    type: 'copy-solver',
    position: [280, 0],
    from: same('width', 'height', 'tile', 'seed', 'allMaps'),
    inputs: {
      ...same('exemplar', 'avoid', 'hole'),
      ...Object.fromEntries(PARTS.map(({ id }) => [id, { node: id, port: id }])),
    },
  };
  return { nodes: [...PARTS.map((part) => ({ ...part, ...settings[part.id] })), solver], main: solver.id };
}
