// Which arrangement of panels fills the page.
import { useSyncExternalStore } from 'react';
import { useDocument } from '../documents/document.ts';
import { isTextureGraph } from '../texture/texture-graph.ts';
import { useSettings } from './settings.ts';
import { useWorkspace } from './workspace.ts';

export type Layout = 'presentation' | 'embed' | 'start' | 'texture' | 'simple' | 'viewer' | 'graph';

/** A texture graph has the texture view in place of the simple one. */
export function currentLayout(): Layout {
  const { presenting, embedded, startPage, viewerExpanded } = useWorkspace.getState();
  const { simple, textureView } = useSettings.getState();
  const texture = isTextureGraph(useDocument.getState().document);
  if (presenting) return 'presentation';
  if (embedded) return 'embed';
  if (startPage) return 'start';
  if (texture ? textureView : simple) return texture ? 'texture' : 'simple';
  return viewerExpanded ? 'viewer' : 'graph';
}

export function hasCanvas(layout: Layout): boolean {
  return layout === 'graph' || layout === 'viewer';
}

function subscribe(listener: () => void): () => void {
  const ends = [useDocument.subscribe(listener), useSettings.subscribe(listener), useWorkspace.subscribe(listener)];
  return () => ends.forEach((end) => end());
}

export function useLayout(): Layout {
  return useSyncExternalStore(subscribe, currentLayout);
}
