// Completion of names, functions, axes and layers, and help under the pointer.
import {
  acceptCompletion,
  autocompletion,
  type Completion,
  type CompletionContext,
  completionKeymap,
  type CompletionResult,
  insertBracket,
  selectedCompletion,
  selectedCompletionIndex,
} from '@codemirror/autocomplete';
import type { Extension } from '@codemirror/state';
import { type EditorView, hoverTooltip, keymap, type Tooltip } from '@codemirror/view';
import { scanNames } from '../../graph-runtime/node-api/named-inputs.ts';
import type { ValueType } from '../../ops/formula/infer.ts';
import { AXIS_WORDS } from '../../ops/formula/shapes.ts';
import { FUNCTION_NAMES, helpOf, isFunction, usageOf } from '../../ops/formula/signatures.ts';
import { isSign, tokenize } from '../../ops/formula/tokens.ts';
import { typeDetail, typeText } from './review.ts';

export interface Vocabulary {
  wired: string[];
  types: ReadonlyMap<string, ValueType>;
}

const WORD = /[\p{L}\p{N}_]*$/u;

const FUNCTIONS = FUNCTION_NAMES.map((name): Completion => ({
  label: name,
  detail: usageOf(name).slice(name.length),
  info: helpOf(name),
  apply(view, _, from, to): void {
    view.dispatch({
      changes: { from, to, insert: name },
      selection: { anchor: from + name.length },
      userEvent: 'input.complete',
    });
    // As if it were typed, so that typing the closing one steps over it.
    const opening =
      view.state.sliceDoc(from + name.length, from + name.length + 1) !== '(' && insertBracket(view.state, '(');
    if (opening) view.dispatch(opening);
  },
}));

const AXES = [...AXIS_WORDS.keys()].map((label): Completion => ({
  label,
  detail: 'axis',
  info: label === 'positions' ? 'Height and width together.' : undefined,
}));

/** The names that have a value at the end of `before`. */
function namesAfter(before: string, { wired }: Vocabulary): string[] {
  const defined = tokenize(before).flatMap(({ kind, value }, i, all) =>
    kind === 'name' && isSign(all.at(i + 1), '=') ? value : [],
  );
  return [
    ...new Set([...wired, ...defined, ...scanNames(before, [...AXIS_WORDS.keys()]).free.map(({ name }) => name)]),
  ];
}

function complete({ state, pos, explicit }: CompletionContext, vocabulary: Vocabulary): CompletionResult | null {
  const line = state.sliceDoc(state.doc.lineAt(pos).from, pos);
  if (line.includes('#')) return null;
  const [, quoted] = /^[^"]*(?:"[^"]*"[^"]*)*"([^"]*)$/.exec(line) ?? [];
  if (quoted !== undefined) {
    const layers = [...vocabulary.types.values()].flatMap((type) => type.layers.flatMap(({ name }) => name || []));
    const closing = state.sliceDoc(pos, pos + 1) === '"' ? '' : '"';
    return {
      from: pos - quoted.length,
      options: [...new Set(layers)].map((label) => ({ label, apply: label + closing })),
    };
  }
  const [word = ''] = WORD.exec(line) ?? [];
  if (/^\d/.test(word) || (!word && !explicit)) return null;
  const from = pos - word.length;
  const names = namesAfter(state.sliceDoc(0, from), vocabulary).map((label): Completion => {
    const type = vocabulary.types.get(label);
    return { label, detail: type ? typeText(type) : vocabulary.wired.includes(label) ? 'input' : 'value', boost: 2 };
  });
  const afterComma = /,\s*$/.test(state.sliceDoc(Math.max(0, from - 40), from));
  const axes = afterComma ? AXES.map((axis) => ({ ...axis, boost: 3 })) : [];
  return { from, options: [...names, ...axes, ...FUNCTIONS] };
}

/** A line often ends in a short name that also starts a longer one. Enter completes only what is plainly unfinished. */
function acceptOnEnter(view: EditorView, vocabulary: Vocabulary): boolean {
  const { state } = view;
  const before = state.sliceDoc(0, state.selection.main.head);
  const [word = ''] = WORD.exec(before.slice(-80)) ?? [];
  const label = selectedCompletion(state)?.label ?? '';
  const known = namesAfter(before.slice(0, before.length - word.length), vocabulary).includes(word);
  const unfinished = word.length !== 1 && !known && label !== word && label.startsWith(word);
  return (unfinished || Boolean(selectedCompletionIndex(state))) && acceptCompletion(view);
}

function helpAt({ state }: EditorView, position: number, { types }: Vocabulary): Tooltip | null {
  const line = state.doc.lineAt(position);
  const tokens = tokenize(line.text);
  const at = tokens.findIndex(
    ({ kind, start, end }) => kind === 'name' && start <= position - line.from && position - line.from <= end,
  );
  if (at < 0) return null;
  const { value, start, end } = tokens[at];
  const type = types.get(value);
  const isCall = isSign(tokens.at(at + 1), '(');
  const text = isCall ? isFunction(value) && `${usageOf(value)}\n${helpOf(value)}` : type && typeDetail(type);
  if (!text) return null;
  const dom = Object.assign(document.createElement('div'), { className: 'formula-help', textContent: text });
  return { pos: line.from + start, end: line.from + end, above: true, create: () => ({ dom }) };
}

export function completion(vocabulary: () => Vocabulary): Extension {
  return [
    autocompletion({
      override: [(context): CompletionResult | null => complete(context, vocabulary())],
      icons: false,
      // Within the usual delay, a quick Tab would leave the editor.
      interactionDelay: 0,
      defaultKeymap: false,
    }),
    // Tab is bound only while the list is open, so it still leaves the editor.
    keymap.of([
      { key: 'Tab', run: acceptCompletion },
      { key: 'Enter', run: (view): boolean => acceptOnEnter(view, vocabulary()) },
      ...completionKeymap.filter(({ key }) => key !== 'Enter'),
    ]),
    hoverTooltip((view, position) => helpAt(view, position, vocabulary()), { hideOnChange: true }),
  ];
}
