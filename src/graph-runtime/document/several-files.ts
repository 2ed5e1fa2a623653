// Several photos feed one result when each has a copy of the nodes that prepare it, and a row on the nodes that join them.
import type { AssetRef } from '../node-api/params.ts';
import { type Catalog, own, wiredRows } from '../node-api/spec.ts';
import { freeName, setParam } from './edit.ts';
import { DocumentError } from './errors.ts';
import type { GraphDocument, GraphNode } from './schema.ts';

/** Parameters of these kinds describe one photo, and mean nothing for another. */
export const OF_ONE_PHOTO = ['strokes', 'points', 'picks', 'file', 'files'];
/** Between the lowest node and a copied branch. */
const GAP = 440;

/** A node and all that it feeds, up to the nodes that have a row for each photo. */
export function branchOf(
  { nodes }: GraphDocument,
  id: string,
  catalog: Catalog,
): { branch: GraphNode[]; joins: Set<GraphNode> } {
  const ids = new Set([id]);
  const joins = new Set<GraphNode>();
  for (const source of ids) {
    for (const node of nodes.filter(({ inputs }) => Object.values(inputs).some((wire) => wire.node === source))) {
      if (catalog.get(node.type)?.rowPerPhoto) joins.add(node);
      else ids.add(node.id);
    }
  }
  return { branch: nodes.filter((node) => ids.has(node.id)), joins };
}

/** Whether a node's branch can be copied for further files. A copy could not feed a join's fixed inputs. */
export function takesSeveralFiles(document: GraphDocument, id: string, catalog: Catalog): boolean {
  const { branch, joins } = branchOf(document, id, catalog);
  const feedsFixedInput = ({ type, inputs }: GraphNode): boolean =>
    Object.keys(catalog.get(type)?.inputs ?? {}).some((name) =>
      branch.some(({ id }) => id === own(inputs, name)?.node),
    );
  return (
    joins.size > 0 &&
    ![...joins].some(feedsFixedInput) &&
    !branch.some(({ type }) => catalog.get(type)?.role === 'output')
  );
}

function withBranch(document: GraphDocument, id: string, file: AssetRef, catalog: Catalog): GraphDocument {
  const { branch, joins } = branchOf(document, id, catalog);
  if (!takesSeveralFiles(document, id, catalog))
    throw new DocumentError(`"${id}" takes one file in this graph. The preset "texture" can draw from several photos.`);
  const taken = new Set([...document.nodes, ...(document.annotations ?? [])].map((other) => other.id));
  const names = new Map<string, string>();
  for (const node of branch) taken.add(names.set(node.id, freeName(node.id, taken)).get(node.id) ?? '');
  const heights = (nodes: GraphNode[]): number[] => nodes.map(({ position }) => position[1]);
  const drop = Math.max(...heights(document.nodes)) + GAP - Math.min(...heights(branch));
  const copies = branch.map((node): GraphNode => {
    const params = Object.entries(node.params).map(([name, value]) => {
      const spec = own(catalog.get(node.type)?.params ?? {}, name);
      return [name, spec && OF_ONE_PHOTO.includes(spec.kind) ? spec.default : value] as const;
    });
    const wires = Object.entries(node.inputs).map(
      ([name, wire]) => [name, { ...wire, node: names.get(wire.node) ?? wire.node }] as const,
    );
    return {
      ...node,
      id: names.get(node.id) ?? node.id,
      position: [node.position[0], node.position[1] + drop],
      params: { ...Object.fromEntries(params), ...(node.id === id && { file }) },
      inputs: Object.fromEntries(wires),
    };
  });
  const withRow = (node: GraphNode): GraphNode => {
    const spec = catalog.get(node.type);
    if (!joins.has(node) || !spec?.rows) return node;
    const rows = wiredRows(spec, node);
    const bases = Object.keys(spec.rows.inputs);
    const row = rows.find((number) =>
      bases.some((base) => names.has(own(node.inputs, `${base}${number}`)?.node ?? '')),
    );
    const wires = bases.flatMap((base) => {
      const wire = own(node.inputs, `${base}${row}`);
      const copy = wire && names.get(wire.node);
      return wire && copy ? [[`${base}${Math.max(...rows) + 1}`, { ...wire, node: copy }] as const] : [];
    });
    return { ...node, inputs: { ...node.inputs, ...Object.fromEntries(wires) } };
  };
  const controls = document.controls.map((control) => {
    const copied = control.targets.flatMap(({ node, param }) => {
      const copy = names.get(node);
      return copy && param !== 'file' ? { node: copy, param } : [];
    });
    return { ...control, targets: [...control.targets, ...copied] };
  });
  return { ...document, controls, nodes: [...document.nodes.map(withRow), ...copies] };
}

/**
 * Gives a node the first file, and each further one a copy of that node's branch. Throws if the graph can use only one. A
 * node that takes a list of files gets them all.
 */
export function withFiles(
  document: GraphDocument,
  id: string,
  [first, ...others]: AssetRef[],
  catalog: Catalog,
): GraphDocument {
  const type = document.nodes.find((node) => node.id === id)?.type ?? '';
  if (catalog.get(type)?.params.files?.kind === 'files') return setParam(document, id, 'files', [first, ...others]);
  return others.reduce((next, file) => withBranch(next, id, file, catalog), setParam(document, id, 'file', first));
}
