// Colours, and each line's shape at its end.
import { StateEffect, StateField } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView } from '@codemirror/view';
import { MAX_FORMULA_LENGTH } from '../../ops/formula/syntax.ts';
import type { ShapeNote } from './review.ts';
import { colouredSpans } from './token-classes.ts';

export const highlighting = EditorView.decorations.compute(['doc'], (state) =>
  Decoration.set(
    colouredSpans(state.sliceDoc(0, MAX_FORMULA_LENGTH)).map(({ start, end, className }) =>
      Decoration.mark({ class: className }).range(start, end),
    ),
  ),
);

export const setShapeNotes = StateEffect.define<ShapeNote[]>();

/** The words are an attribute that CSS shows, so they are no part of the text for typing, copying or a screen reader. */
export const shapeNotes = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(notes, { changes, effects, newDoc }) {
    const fresh = effects.find((effect) => effect.is(setShapeNotes))?.value;
    if (!fresh) return notes.map(changes);
    const lines = fresh.map(({ at, text }) =>
      Decoration.line({ attributes: { 'data-shape': text } }).range(newDoc.lineAt(at).from),
    );
    return Decoration.set(lines, true);
  },
  provide: (field) => EditorView.decorations.from(field),
});
