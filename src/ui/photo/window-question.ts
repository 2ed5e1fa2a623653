import type { Photo } from './photo-nodes.ts';

/** What the user may choose in place of a window: a texture of the whole photo, or going on without the photo. */
export type Alternative = 'texture' | 'sample';

export interface WindowQuestion {
  photo: Photo;
  /** The side that a larger window is scaled down to. */
  maxSize: number;
  /** The window so far. Without one the dialog proposes its own. */
  corners?: readonly number[];
  alternatives: Alternative[];
  answer: (choice: number[] | Alternative) => void;
}
