import type { NodeDefinition, Registry } from '../../graph-runtime/node-api/define.ts';

/** Each folder's name in the palette, in the palette's order. */
const CATEGORIES = new Map([
  ['sources', 'Sources'],
  ['photo', 'Whole photos'],
  ['material', 'Materials'],
  ['image', 'Image'],
  ['features', 'Features'],
  ['losses', 'Losses'],
  ['statistics', 'Statistics'],
  ['blocks', 'Loss blocks'],
  ['solvers', 'Solvers'],
  ['automata', 'Automata'],
  ['sine', 'Sine network'],
  ['parametric', 'Classic models'],
  ['projections', 'Projections'],
  ['parts', 'Copying parts'],
  ['patches', 'Patches'],
  ['pixels', 'Pixel by pixel'],
  ['study', 'Measure and compare'],
  ['output', 'Output'],
]);

type Declaration = Omit<NodeDefinition, 'category'>;

const files = import.meta.glob<{ default?: Declaration }>(
  ['../*/*.ts', '!../catalog/*', '!../openings/*', '!../pytorch/*', '!../wire-types/*'],
  {
    eager: true,
  },
);

function folderOf(path: string): string {
  return path.split('/')[1];
}

const folders = [...new Set([...CATEGORIES.keys(), ...Object.keys(files).map(folderOf)])];

const nodes = new Map<string, NodeDefinition>(
  Object.entries(files)
    .sort(([a], [b]) => folders.indexOf(folderOf(a)) - folders.indexOf(folderOf(b)))
    .flatMap(([path, { default: node }]) =>
      node ? [[node.id, { ...node, category: CATEGORIES.get(folderOf(path)) ?? folderOf(path) }]] : [],
    ),
);

/** Every default export in a category's folder is a node. */
export const registry: Registry = nodes;

/** For programs that use the package. */
export function addToRegistry(node: Declaration): void {
  if (nodes.has(node.id)) throw new Error(`There is already a node of the type "${node.id}".`);
  nodes.set(node.id, { ...node, category: 'Added' });
}
