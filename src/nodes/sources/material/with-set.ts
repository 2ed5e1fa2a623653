// Gives a set of files to a node of a document.
import { setParam } from '../../../graph-runtime/document/edit.ts';
import { DocumentError } from '../../../graph-runtime/document/errors.ts';
import type { GraphDocument, GraphNode } from '../../../graph-runtime/document/schema.ts';
import { accepts, isFileList, type ListedFile } from '../../../graph-runtime/node-api/params.ts';
import { type Catalog, type NodeSpec, own } from '../../../graph-runtime/node-api/spec.ts';
import { assignMaps, type Choices, MAP_NAMES } from '../../../ops/materials/reading/assign-maps.ts';

export const MATERIAL_NODE = 'material';

/** A Material node's parameters when all is read from the files. */
export const NO_CORRECTIONS: Record<string, string> = {
  ...Object.fromEntries(MAP_NAMES.map((map) => [map, 'auto'])),
  normalDirection: 'auto',
  set: '',
};

export function takesSet({ type }: GraphNode): boolean {
  return type === MATERIAL_NODE || type === 'image';
}

/** A Material node's files. Any other node has none. */
export function filesOf(node: GraphNode | undefined): readonly ListedFile[] {
  return node?.type === MATERIAL_NODE && isFileList(node.params.files) ? node.params.files : [];
}

export function choicesOf(node: GraphNode | undefined): Choices {
  const values = [...MAP_NAMES, 'set'].map((name) => [name, own(node?.params ?? {}, name)] as const);
  return Object.fromEntries(values.filter(([, value]) => typeof value === 'string'));
}

/** What a Material node's set is called, if its files say so. */
export function setNameOf(node: GraphNode | undefined): string | undefined {
  return assignMaps(filesOf(node), choicesOf(node)).name || undefined;
}

/** The node keeps its id, its wires, and the parameters and controls that the new type has too. */
function withType(document: GraphDocument, id: string, spec: NodeSpec): GraphDocument {
  const convert = (node: GraphNode): GraphNode => {
    const params = Object.entries(spec.params).map(([name, param]) => {
      const value = own(node.params, name);
      return [name, value !== undefined && accepts(param, value) ? value : param.default] as const;
    });
    const title = node.title === 'Photo' ? undefined : node.title;
    return { ...node, type: spec.id, version: spec.version, title, params: Object.fromEntries(params) };
  };
  const controls = document.controls
    .map((control) => ({
      ...control,
      targets: control.targets.filter(({ node, param }) => node !== id || own(spec.params, param)),
    }))
    .filter(({ targets }) => targets.length > 0);
  return { ...document, controls, nodes: document.nodes.map((node) => (node.id === id ? convert(node) : node)) };
}

/** The Output that is called "result" or is the only one, among those that a node feeds. */
function mainOutputBehind({ nodes }: GraphDocument, id: string): GraphNode | undefined {
  const behind = new Set([id]);
  for (const source of behind)
    for (const node of nodes) if (Object.values(node.inputs).some((wire) => wire.node === source)) behind.add(node.id);
  const outputs = nodes.filter((node) => node.type === 'output' && behind.has(node.id));
  return outputs.find((node) => node.id === 'result') ?? (outputs.length === 1 ? outputs[0] : undefined);
}

/**
 * A Material node keeps its corrections. An Image node becomes a Material node, and the main Output behind it a Material
 * output; further Outputs stay, since they would write the same files.
 */
export function withSet(
  document: GraphDocument,
  id: string,
  { files }: { files: readonly ListedFile[] },
  catalog: Catalog,
): GraphDocument {
  const node = document.nodes.find((other) => other.id === id);
  const [material, materialOutput] = [MATERIAL_NODE, 'material-output'].map((type) => catalog.get(type));
  if (!node || !material || !takesSet(node))
    throw new DocumentError(`The node "${id}" is not a Material or an Image node, so it takes no set of maps.`);
  if (node.type === MATERIAL_NODE) return setParam(document, id, 'files', files);
  const converted = setParam(withType(document, id, material), id, 'files', files);
  const output = mainOutputBehind(document, id);
  return output && materialOutput ? withType(converted, output.id, materialOutput) : converted;
}
