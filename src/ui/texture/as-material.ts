// Turns a texture graph into one of `photo-to-material`. Its own nodes stay as they are, so their results stay cached.
import { freeName } from '../../graph-runtime/document/edit.ts';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import type { GraphDocument, GraphNode, Source } from '../../graph-runtime/document/schema.ts';
import { presets } from '../../nodes/catalog/presets.ts';
import { TEXTURE_NODES, TEXTURE_PRESET } from './texture-graph.ts';

const ESTIMATING_PRESET = 'photo-to-material';
const { result: RESULT } = TEXTURE_NODES;
/** The new nodes form a row under the graph. */
const SPACING = { across: 216, down: 490 };

function resultSource({ nodes }: GraphDocument): Source | undefined {
  return nodes.find(({ id }) => id === RESULT)?.inputs.image;
}

/** Adds to `document` the nodes and controls that `material` has beyond `texture`, fed by what fed its result. */
function withEstimates(document: GraphDocument, texture: GraphDocument, material: GraphDocument): GraphDocument {
  const kept = document.nodes.filter(({ id }) => id !== RESULT);
  const added = material.nodes.filter(({ id }) => id === RESULT || !texture.nodes.some((node) => node.id === id));
  const keptIds = new Set(kept.map(({ id }) => id));
  const taken = new Set([...keptIds, ...(document.annotations ?? []).map(({ id }) => id)]);
  const ids = new Map(added.map(({ id }) => [id, freeName(id, taken)]));
  const rewired = ({ node, port }: Source): Source | undefined => {
    if (node === resultSource(texture)?.node) return resultSource(document);
    return ids.has(node) || keptIds.has(node) ? { node: ids.get(node) ?? node, port } : undefined;
  };
  const left = Math.min(...kept.map(({ position }) => position[0]));
  const top = Math.max(...kept.map(({ position }) => position[1])) + SPACING.down;
  const placed = added.map((node, i): GraphNode => {
    const wires = Object.entries(node.inputs).flatMap(([port, from]) => {
      const source = rewired(from);
      return source ? [[port, source] as const] : [];
    });
    return {
      ...node,
      id: ids.get(node.id) ?? node.id,
      position: [left + i * SPACING.across, top],
      inputs: Object.fromEntries(wires),
    };
  });
  // The old Output's parameters go with it.
  const controls = document.controls
    .map((control) => ({ ...control, targets: control.targets.filter(({ node }) => node !== RESULT) }))
    .filter(({ targets }) => targets.length > 0);
  for (const { name, label, targets } of material.controls) {
    const further = targets.flatMap(({ node, param }) => (ids.has(node) ? { node: ids.get(node) ?? node, param } : []));
    if (further.length > 0)
      controls.push({
        name: freeName(name, new Set(controls.map((control) => control.name))),
        label,
        targets: further,
      });
  }
  const description = document.description === texture.description ? material.description : document.description;
  const title = document.title === texture.title ? material.title : document.title;
  return { ...document, title, description, controls, nodes: [...kept, ...placed] };
}

export async function loadMaterialChange(): Promise<(document: GraphDocument) => GraphDocument> {
  const [texture, material] = await Promise.all(
    [TEXTURE_PRESET, ESTIMATING_PRESET].map(async (name) => (await loadDocument(presets.get(name) ?? '')).document),
  );
  return (document) => withEstimates(document, texture, material);
}
