import type { ParamSpec } from '../../graph-runtime/node-api/params.ts';
import type { NodeSpec } from '../../graph-runtime/node-api/spec.ts';

export function isEditedInViewer(param: ParamSpec): boolean {
  return param.kind === 'strokes' || (param.kind === 'points' && param.shape !== 'rectangle');
}

/** The parameter that the user edits by painting or dragging in the viewer, if the node has one. */
export function viewerParamOf(spec: NodeSpec | undefined): { name: string; param: ParamSpec } | undefined {
  const entry = Object.entries(spec?.params ?? {}).find(([, param]) => isEditedInViewer(param));
  return entry && { name: entry[0], param: entry[1] };
}
