import type { Photo } from './photo-nodes.ts';

/** Alternatives to a crop window: make a texture of the whole photo, or use the preset's sample. */
export type Alternative = 'texture' | 'sample';

export interface WindowQuestion {
  photo: Photo;
  /** The side that a larger window is scaled down to. */
  maxSize: number;
  /** The current window. Without it the dialog proposes one. */
  corners?: readonly number[];
  alternatives: Alternative[];
  answer: (choice: number[] | Alternative) => void;
}
