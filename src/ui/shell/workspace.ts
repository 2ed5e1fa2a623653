import { create } from 'zustand';
import type { Source } from '../../graph-runtime/document/schema.ts';
import { useScope } from '../documents/scope.ts';
import { opensEmbedded } from '../embed/address.ts';
import type { WindowQuestion } from '../photo/window-question.ts';

export interface Point {
  x: number;
  y: number;
}

/** The connected end of a wire that is being dragged. */
export interface LooseEnd extends Source {
  side: 'source' | 'target';
}

export type DialogName =
  | 'presets'
  | 'documents'
  | 'share'
  | 'storage'
  | 'shortcuts'
  | 'commands'
  | 'lessons'
  | 'history'
  | 'trials'
  | 'leaveOneOut'
  | 'savePreset'
  | 'saveNode'
  | 'collection'
  | 'pytorch';

interface Workspace {
  /** The node in the inspector and the viewer. Without one they show the controls and the result. */
  selected: string | undefined;
  /** The output that the viewer shows whatever is selected, or, while `comparing`, shows beside the selected one. */
  pinned: Source | undefined;
  comparing: boolean;
  renaming: string | undefined;
  /** `at` is in screen coordinates, here and in `menu`. */
  quickAdd: { at: Point; wire?: LooseEnd } | undefined;
  menu: { at: Point; on: 'canvas' | 'nodes' | 'wire' } | undefined;
  dialog: DialogName | undefined;

  /** Set while the user chooses between a dropped PNG's image and its embedded graph. */
  pngChoice: { name: string; openGraph: () => void; usePicture: () => void } | undefined;
  windowQuestion: WindowQuestion | undefined;
  /** Dropped photos are being stored and decoded. */
  reading: boolean;
  startPage: boolean;
  /** A link is shown as its picture and controls, in place of the editor. Its document has no id, and is not stored. */
  embedded: boolean;
  /** Why the link that should be shown that way could not be opened. */
  linkProblem: string | undefined;
  /** The open lesson fills the page, as one picture and the step's text. */
  presenting: boolean;
  paletteOpen: boolean;
  viewerExpanded: boolean;
}

const PER_GRAPH_DEFAULTS = {
  selected: undefined,
  pinned: undefined,
  comparing: false,
  renaming: undefined,
  quickAdd: undefined,
  menu: undefined,
  windowQuestion: undefined,
};

export const useWorkspace = create<Workspace>(() => ({
  ...PER_GRAPH_DEFAULTS,
  dialog: undefined,
  pngChoice: undefined,
  reading: false,
  startPage: false,
  embedded: opensEmbedded(),
  linkProblem: undefined,
  presenting: false,
  paletteOpen: false,
  viewerExpanded: false,
}));

useScope.subscribe((now, before) => now.key !== before.key && useWorkspace.setState(PER_GRAPH_DEFAULTS));

export function showDialog(dialog: DialogName | undefined): void {
  useWorkspace.setState({ dialog });
}

export function closeDialog(): void {
  useWorkspace.setState({ dialog: undefined, pngChoice: undefined, windowQuestion: undefined });
}
