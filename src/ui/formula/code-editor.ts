// CodeMirror for a formula, and when its text goes into the document.
import { closeBrackets, closeBracketsKeymap, completionStatus } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap, isolateHistory } from '@codemirror/commands';
import { bracketMatching } from '@codemirror/language';
import { setDiagnostics } from '@codemirror/lint';
import { EditorState } from '@codemirror/state';
import { EditorView, keymap, lineNumbers, placeholder, tooltips } from '@codemirror/view';
import { parseFormula } from '../../ops/formula/parse.ts';
import { FormulaError, MAX_FORMULA_LENGTH, type Span } from '../../ops/formula/syntax.ts';
import { useScope } from '../documents/scope.ts';
import { completion, type Vocabulary } from './completion.ts';
import { highlighting, setShapeNotes, shapeNotes } from './decorations.ts';
import { type Finding, type Review } from './review.ts';

/** Pauses in typing, after which the text is checked, and after which it goes into the document if it parses. */
const REVIEW_MS = 200;
const COMMIT_MS = 600;

export interface EditorOptions {
  label: string;
  value: string;
  onText: (text: string) => void;
  onChange: (text: string, gesture: symbol) => void;
  onRun: () => void;
}

function parses(text: string): boolean {
  try {
    parseFormula(text);
    return true;
  } catch (error) {
    if (error instanceof FormulaError) return false;
    throw error;
  }
}

export class CodeEditor {
  private readonly view: EditorView;
  private readonly listening = new AbortController();
  /** The graph that the formula is in. Once another is open, what is left of a draft must not go into that. */
  private readonly scope = useScope.getState().key;
  /** The document's text. */
  private committed: string;
  /** What is typed between two runs, or two visits, is one step for the document's undo. */
  private gesture = Symbol('formula');
  private timers: ReturnType<typeof setTimeout>[] = [];
  private vocabulary: Vocabulary = { wired: [], types: new Map() };

  constructor(
    parent: HTMLElement,
    private readonly options: EditorOptions,
  ) {
    const commitFirst = (): boolean => (this.commit(), false);
    const extensions = [
      keymap.of([
        { key: 'Mod-Enter', run: (): boolean => (this.run(), true) },
        // The page's own shortcuts, which are to see what has been typed.
        ...['Mod-s', 'Mod-k', 'Mod-o'].map((key) => ({ key, run: commitFirst })),
      ]),
      completion(() => this.vocabulary),
      keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap]),
      history(),
      lineNumbers(),
      closeBrackets(),
      bracketMatching(),
      highlighting,
      shapeNotes,
      placeholder('mean((gram(x) - gram(y))^2)'),
      tooltips({ tooltipSpace: () => ({ top: 0, left: 0, right: innerWidth, bottom: innerHeight }) }),
      EditorView.lineWrapping,
      EditorState.languageData.of(() => [
        { commentTokens: { line: '#' }, closeBrackets: { brackets: ['('], before: ')^,;+-*/@#' } },
      ]),
      EditorView.contentAttributes.of({ 'aria-label': options.label, tabindex: '0' }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && this.schedule()),
      EditorView.domEventHandlers({ blur: () => this.finish() }),
    ];
    const state = EditorState.create({ doc: options.value, extensions });
    this.view = new EditorView({ parent, state: state.update({ selection: { anchor: state.doc.length } }).state });
    // A document's text may have other line ends than the editor's.
    this.committed = this.text;
    options.onText(this.text);
    const { signal } = this.listening;
    const onPointerDown = ({ target }: Event): void => void (parent.contains(target as Node) || this.finish());
    // A press on the canvas takes no focus. Capturing also puts these before the page's own listeners.
    addEventListener('pointerdown', onPointerDown, { signal, capture: true });
    addEventListener('pagehide', commitFirst, { signal, capture: true });
  }

  private get text(): string {
    return this.view.state.doc.toString();
  }

  /** Takes over the document's text if something else has changed it, such as undo. */
  follow(value: string): void {
    const text = this.view.state.toText(value).toString();
    if (text === this.committed) return;
    this.committed = text;
    this.setText(text);
  }

  replace(text: string): void {
    this.setText(text);
    this.finish();
    this.focus();
  }

  run(): void {
    this.finish();
    if (this.text === this.committed) this.options.onRun();
  }

  focus(): void {
    this.view.focus();
    this.view.dispatch({ scrollIntoView: true });
  }

  select({ start, end }: Span): void {
    const { length } = this.view.state.doc;
    this.view.dispatch({
      selection: { anchor: Math.min(start, length), head: Math.min(end, length) },
      scrollIntoView: true,
    });
    this.focus();
  }

  /** Puts a call around the selection, with the cursor inside. */
  insertCall(name: string): void {
    const { from, to } = this.view.state.selection.main;
    const changes = [
      { from, insert: `${name}(` },
      { from: to, insert: ')' },
    ];
    this.view.dispatch({ changes, selection: { anchor: to + name.length + 1 }, scrollIntoView: true });
    this.focus();
  }

  annotate({ text, shapes, types, program }: Review, findings: Finding[], wired: string[]): void {
    // While a line is half written, completion keeps the shapes that the names had.
    this.vocabulary = { wired, types: program ? types : new Map([...this.vocabulary.types, ...types]) };
    if (text !== this.text) return;
    const diagnostics = findings.map(({ start, end, severity, message }) => ({
      from: start,
      to: end,
      severity,
      message,
    }));
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics), { effects: setShapeNotes.of(shapes) });
  }

  destroy(): void {
    this.commit();
    this.timers.forEach(clearTimeout);
    this.listening.abort();
    this.view.destroy();
  }

  private setText(text: string): void {
    this.view.dispatch({
      changes: { from: 0, to: this.view.state.doc.length, insert: text },
      selection: { anchor: text.length },
      effects: setShapeNotes.of([]),
      annotations: isolateHistory.of('full'),
    });
    this.options.onText(text);
  }

  private schedule(): void {
    this.timers.forEach(clearTimeout);
    this.timers = [
      setTimeout(() => this.options.onText(this.text), REVIEW_MS),
      setTimeout(() => this.commitIfWhole(), COMMIT_MS),
    ];
  }

  /** A word that is being completed would become a port. */
  private commitIfWhole(): void {
    if (completionStatus(this.view.state)) this.timers.push(setTimeout(() => this.commitIfWhole(), COMMIT_MS));
    else if (parses(this.text)) this.commit();
  }

  private commit(): void {
    const { text } = this;
    if (text === this.committed || text.length > MAX_FORMULA_LENGTH || useScope.getState().key !== this.scope) return;
    this.committed = text;
    this.options.onChange(text, this.gesture);
  }

  private finish(): void {
    this.commit();
    this.gesture = Symbol('formula');
  }
}
