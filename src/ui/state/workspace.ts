import { create } from 'zustand';

interface Workspace {
  /** The node in the inspector and the viewer. Without one they show the controls and the result. */
  selected: string | undefined;
  paletteOpen: boolean;
  viewerExpanded: boolean;
}

export const useWorkspace = create<Workspace>(() => ({
  selected: undefined,
  paletteOpen: false,
  viewerExpanded: false,
}));
