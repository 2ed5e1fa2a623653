// Colours, and each line's shape at its end.
import { StateEffect, StateField } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView, WidgetType } from '@codemirror/view';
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

class ShapeWidget extends WidgetType {
  constructor(private readonly note: ShapeNote) {
    super();
  }

  override eq({ note }: ShapeWidget): boolean {
    return note.text === this.note.text && note.detail === this.note.detail;
  }

  override ignoreEvent(): boolean {
    return false;
  }

  /** The words come from CSS, so that they are no part of the text for a screen reader or a copy. */
  toDOM(): HTMLElement {
    const element = Object.assign(document.createElement('span'), {
      className: 'formula-shape',
      title: this.note.detail,
    });
    element.dataset.shape = this.note.text;
    element.ariaHidden = 'true';
    return element;
  }
}

export const shapeNotes = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(notes, { changes, effects, newDoc }) {
    const fresh = effects.find((effect) => effect.is(setShapeNotes))?.value as ShapeNote[] | undefined;
    if (!fresh) return notes.map(changes);
    const widgets = fresh.map((note) =>
      Decoration.widget({ widget: new ShapeWidget(note), side: 1 }).range(newDoc.lineAt(note.at).to),
    );
    return Decoration.set(widgets, true);
  },
  provide: (field) => EditorView.decorations.from(field),
});
