// The names of the files that running a document writes.
import type { GraphDocument, GraphNode } from '../graph-runtime/document/schema.ts';
import { paramValues } from '../graph-runtime/node-api/spec.ts';
import type { ExportedFile } from '../graph-runtime/values/wire-type.ts';
import { registry } from '../nodes/catalog/registry.ts';
import { MATERIAL_OUTPUT } from '../nodes/output/material-options.ts';
import { materialOptionsOf } from '../nodes/output/resolve-material-options.ts';
import { wireTypes } from '../nodes/wire-types/registry.ts';
import { InputError } from '../ops/errors.ts';
import { isEngine } from '../ops/materials/export/engines.ts';
import { fileTypeOf, type MaterialPart, wordFor } from '../ops/materials/export/parts.ts';
import { MATERIAL_MAPS, type MaterialMapName } from '../ops/materials/maps.ts';

export interface OutputFile extends Omit<ExportedFile, 'bytes'> {
  /** With its ending. */
  name: string;
  /** Its bytes. A .glb shares its largest pieces with the maps' own files. */
  pieces: Uint8Array[];
}

const MAIN_OUTPUT = 'result';

/** Many disks ignore case and Unicode's forms. */
function folded(name: string): string {
  return name.normalize().toLowerCase();
}

function twinIn(names: string[]): string | undefined {
  const all = names.map(folded);
  return names.find((_, i) => all.indexOf(all[i]) < i);
}

function outputNodes({ nodes }: GraphDocument): GraphNode[] {
  return nodes.filter(({ type, bypassed }) => !bypassed && registry.get(type)?.role === 'output');
}

/** The name of the .glb that the output `id` writes if it is a Material output. */
export function glbName(id: string): string {
  return `${id === MAIN_OUTPUT ? '' : `${id}-`}${wordFor('glb')}.glb`;
}

/**
 * Each file that a Material output may write, whichever maps its image turns out to have. The colour is named after
 * the node. Other files start with the node's id, except those of `result` whose name is not another output's id.
 */
export function materialNames(document: GraphDocument, id: string): Map<MaterialPart, string> {
  const outputs = outputNodes(document);
  const ids = new Set(outputs.map((node) => folded(node.id)));
  const names = new Map<MaterialPart, string>();
  for (const map of Object.keys(MATERIAL_MAPS) as MaterialMapName[]) {
    const word = wordFor(map);
    const stem = map === 'colour' ? id : id === MAIN_OUTPUT && !ids.has(word) ? word : `${id}-${word}`;
    names.set(map, `${stem}.png`);
  }
  names.set('glb', glbName(id));
  const engine = outputs.find((node) => node.id === id)?.params.engine;
  if (isEngine(engine)) {
    const words = [materialOptionsOf(document, id).name, ...(id === MAIN_OUTPUT ? [] : [id]), engine];
    names.set(engine, `${words.join('-')}.${fileTypeOf(engine).ending}`);
  }
  return names;
}

export function outputNames(document: GraphDocument): string[] {
  return outputNodes(document).flatMap((node) => {
    if (node.type === MATERIAL_OUTPUT) return [...materialNames(document, node.id).values()];
    const definition = registry.get(node.type);
    const ending =
      definition && wireTypes.get(Object.values(definition.outputs)[0].type)?.ending?.(paramValues(definition, node));
    return ending === undefined ? [] : [`${node.id}.${ending}`];
  });
}

/** The ids of the output nodes. Throws if there is none, or if two would write one file. */
export function outputsOf(document: GraphDocument): string[] {
  const ids = outputNodes(document).map(({ id }) => id);
  if (ids.length === 0) throw new InputError('The graph has no Output node, so there is nothing to write.');
  const twin = twinIn(ids);
  if (twin)
    throw new InputError(`Two outputs differ from "${twin}" only in case, and on many disks would be one file.`);
  const shared = twinIn(outputNames(document));
  if (shared) throw new InputError(`Two outputs would both write ${shared}. Give one of them another id.`);
  return ids;
}
