// The graph that a closed pyramid method opens into. The page loads it, so it imports no node.
import type { OpenedNode, Opening } from '../../graph-runtime/groups/opening.ts';

/** The projections stand in one column, below the wire that comes to the solver from the left. */
const FIRST_TOP = 250;
const ROW_HEIGHT = 170;
/** What a further setting adds to a node's height. */
const SETTING_HEIGHT = 40;

export function roundOpening(
  projections: Pick<OpenedNode, 'id' | 'type' | 'from'>[],
  { params, from }: Pick<OpenedNode, 'params' | 'from'>,
): Opening {
  let top = FIRST_TOP;
  const column = projections.map((node): OpenedNode => {
    const position: [number, number] = [0, top];
    top += ROW_HEIGHT + (node.from?.pyramid ? SETTING_HEIGHT : 0);
    return { ...node, position };
  });
  const shared = ['width', 'height', 'rounds', 'scales', 'orientations', 'tile', 'seed'];
  const solver: OpenedNode = {
    id: 'solver',
    type: 'projection-solver',
    position: [300, 0],
    params,
    from: { ...Object.fromEntries(shared.map((name) => [name, name])), ...from },
    inputs: {
      exemplar: 'exemplar',
      ...Object.fromEntries(column.map(({ id }, i) => [`projection${i + 1}`, { node: id, port: 'projection' }])),
    },
  };
  return { nodes: [...column, solver], main: solver.id };
}
