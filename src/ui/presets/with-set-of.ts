import { withSettings } from '../../graph-runtime/document/edit.ts';
import type { GraphDocument, GraphNode } from '../../graph-runtime/document/schema.ts';
import { filesOf, NO_CORRECTIONS, takesSet, withSet } from '../../nodes/sources/material/with-set.ts';
import { builtInCatalog } from '../documents/scope.ts';

/** Gives a preset's node `to` the set of the Material node `from`, with the user's corrections of its files' roles. */
export function withSetOf(from: GraphNode, preset: GraphDocument, to: GraphNode): GraphDocument {
  const files = filesOf(from);
  if (files.length === 0 || !takesSet(to)) return preset;
  const corrections = Object.entries(NO_CORRECTIONS).map(([param, none]) => ({ node: to.id, param, value: from.params[param] ?? none }));
  return withSettings(withSet(preset, to.id, { files }, builtInCatalog()), corrections);
}
