import { useWorkspace } from '../state/workspace.ts';
import type { Photo } from './read-photo.ts';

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

export function wouldShrink({ width, height }: Photo, maxSize: number): boolean {
  return Math.max(width, height) > maxSize;
}

/** Resolves to undefined if the dialog is closed, or gives way to another. */
export function askWindow(asked: Omit<WindowQuestion, 'answer'>): Promise<number[] | Alternative | undefined> {
  return new Promise((resolve) => {
    const question: WindowQuestion = {
      ...asked,
      answer(choice) {
        resolve(choice);
        useWorkspace.setState({ windowQuestion: undefined });
      },
    };
    useWorkspace.setState({ windowQuestion: question });
    const unsubscribe = useWorkspace.subscribe(({ windowQuestion }) => {
      if (windowQuestion === question) return;
      unsubscribe();
      resolve(undefined);
    });
  });
}
