// Where a selected node's formula is edited: in a panel below the graph if there is room, or else in the inspector.
import { useSyncExternalStore } from 'react';
import { create } from 'zustand';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { useScope } from '../documents/scope.ts';
import { select } from '../graph/flow-state.ts';
import { useGraphNode } from '../graph/nodes.ts';
import { useLayout } from '../shell/layout.ts';
import { useWorkspace } from '../shell/workspace.ts';

const ROOMY = '(min-width: 900px) and (min-height: 520px)';

function subscribe(listener: () => void): () => void {
  const query = matchMedia(ROOMY);
  query.addEventListener('change', listener);
  return () => query.removeEventListener('change', listener);
}

/** The node whose formula is in the panel. */
export function useDockedNode(): GraphNode | undefined {
  const node = useGraphNode(useWorkspace((state) => state.selected));
  const hasFormula = useScope(({ catalog }) => catalog.get(node?.type ?? '')?.namedInputs !== undefined);
  const roomy = useSyncExternalStore(subscribe, () => matchMedia(ROOMY).matches);
  return useLayout() === 'graph' && roomy && hasFormula ? node : undefined;
}

/** The node whose editor is to take the focus as soon as it is there. */
export const useFocusRequest = create<{ node: string | undefined }>(() => ({ node: undefined }));

export function editFormula(id: string): void {
  select(id);
  useFocusRequest.setState({ node: id });
}
