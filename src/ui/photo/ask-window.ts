import { useWorkspace } from '../shell/workspace.ts';
import type { Photo } from './photo-nodes.ts';
import type { Alternative, WindowQuestion } from './window-question.ts';

export function wouldShrink({ width, height }: Photo, maxSize: number): boolean {
  return Math.max(width, height) > maxSize;
}

/** Resolves to undefined if the dialog is closed or replaced. */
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
