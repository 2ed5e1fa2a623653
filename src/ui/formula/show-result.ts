// While a formula is being written, the viewer shows the picture that it makes, and not the formula's own terms.
import type { Source } from '../../graph-runtime/document/schema.ts';
import { useScope } from '../documents/scope.ts';
import { savesImage } from '../graph/nodes.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { downstreamOf } from './wire-findings.ts';

/** The picture that a formula leads to. */
export function resultOf(id: string): Source | undefined {
  const { graph, catalog } = useScope.getState();
  const fed = downstreamOf(graph, id);
  const node = fed.find(savesImage) ?? fed.find(({ type }) => catalog.get(type)?.role === 'solver');
  return node && { node: node.id, port: Object.keys(catalog.get(node.type)?.outputs ?? {})[0] };
}

/** Pins that picture until another node is selected. A pin of the user's own is left alone. */
export function showResultOf(id: string): void {
  const pinned = resultOf(id);
  if (!pinned || useWorkspace.getState().pinned || useWorkspace.getState().selected !== id) return;
  useWorkspace.setState({ pinned, comparing: false });
  const unsubscribe = useWorkspace.subscribe((now) => {
    if (now.pinned === pinned && now.selected === id) return;
    unsubscribe();
    if (now.pinned === pinned && !now.comparing) useWorkspace.setState({ pinned: undefined });
  });
}
