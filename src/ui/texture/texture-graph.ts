// The texture view finds its nodes by the ids that they have in the `texture` preset.
import type { Control, GraphDocument, GraphNode } from '../../graph-runtime/document/schema.ts';
import { isAsset } from '../../graph-runtime/node-api/params.ts';
import { MATERIAL_OUTPUT } from '../../nodes/output/material-options.ts';

export const TEXTURE_PRESET = 'texture';

/** The first photo, the node whose picture is a reduced result, and the result. */
export const TEXTURE_NODES = { photo: 'exemplar', coarse: 'synthesis', result: 'result' };

export function isTextureGraph({ nodes }: GraphDocument): boolean {
  return Object.values(TEXTURE_NODES).every((id) => nodes.some((node) => node.id === id));
}

export function isMaterialOutput(node: GraphNode | undefined): boolean {
  return node?.type === MATERIAL_OUTPUT;
}

/** Whether the result is a material, as in the presets `material` and `photo-to-material`. */
export function makesMaterial({ nodes }: GraphDocument): boolean {
  return isMaterialOutput(nodes.find(({ id }) => id === TEXTURE_NODES.result));
}

export function controlNamed({ controls }: GraphDocument, name: string): Control | undefined {
  return controls.find((control) => control.name === name);
}

/** The first photo's file name without its extension. */
export function photoName({ nodes }: GraphDocument): string | undefined {
  const file = nodes.find(({ id }) => id === TEXTURE_NODES.photo)?.params.file;
  return isAsset(file) ? file.name.replace(/(?<=.)\.\w{2,5}$/, '') : undefined;
}
