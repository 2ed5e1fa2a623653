// A node's card as graph.css draws it, without a browser. test/browser/layout.test.ts compares the two.
import { isDeepStrictEqual } from 'node:util';
import { inputsOf, paramsOf, paramValues, wiredRows } from '../../src/graph-runtime/node-api/spec.ts';

export const CARD_WIDTH = 164;

const BORDER = 1;
const GAP = 6;
const PORTS_TOP = 28.6;
const PORT = 22;
const FIELD = 26;
const FIELD_LINE = 18.2;
const STATUS = 26;
const BUTTON = 28;
const NOTE_LINE = 16.8;
const INNER_WIDTH = 146;

const PREVIEWS = { image: 146, frames: 146, pattern: 146, field: 146, model: 109, features: 109, loss: 28, part: 56 };
const CANDIDATE_PREVIEW = 56;

/** The lines of notes that a card gains when it runs on a photo of the user's. A note is cut off after three. */
const NOTE_LINES = {
  image: 2,
  material: 6,
  'scale-photo': 3,
  'flatten-lighting': 3,
  straighten: 3,
  'measure-pattern': 3,
  'find-one-offs': 3,
  'fit-lattice': 3,
  'fit-borders': 3,
  avoid: 2,
  'texture-synthesis': 6,
  'apply-field': 3,
  'keep-palette': 3,
  'projection-solver': 3,
};

/** In DejaVu Sans at 13 px, the widest of the usual system fonts. */
function textWidth(text) {
  const widthOf = (sign) =>
    /[ijl.,' ]/.test(sign)
      ? 3.8
      : /[frt()I-]/.test(sign)
        ? 5.1
        : /[mwMW]/.test(sign)
          ? 11.8
          : /[csz]/.test(sign)
            ? 7
            : /[A-Z]/.test(sign)
              ? 8.9
              : 8.1;
  return [...text].reduce((sum, sign) => sum + widthOf(sign), 0);
}

function lineCount(text, room, widthOf = textWidth) {
  let lines = 1;
  let line = '';
  for (const word of text.split(' ')) {
    const fits = widthOf(`${line} ${word}`.trim()) <= room;
    if (!fits && line) lines++;
    line = fits ? `${line} ${word}` : word;
    while (widthOf(line.trim()) > room) {
      lines++;
      line = line.slice([...line].findIndex((_, i) => widthOf(line.slice(0, i + 1)) > room));
    }
  }
  return lines;
}

const beside = (label, taken) => Math.max(FIELD, FIELD_LINE * lineCount(label, INNER_WIDTH - taken));

function formulaHeight(text) {
  const lines = text
    .split('\n')
    .filter((line) => !/^\s*(#|$)/.test(line))
    .map((line) => lineCount(line, 19.5, ({ length }) => length));
  return 8 + 14.85 * Math.min(10, lines.reduce((sum, count) => sum + count, 0) || 1);
}

function fieldHeight(param, value) {
  if (param.kind === 'number') {
    if (param.picks === 'choice' && value === param.default) return undefined;
    return beside(param.label, 66 + (param.seed ? 32 : 0) + (param.auto ? 45 : 0));
  }
  if (param.kind === 'toggle') return beside(param.label, 19);
  if (param.kind === 'text' && param.language) return formulaHeight(value);
  if (param.kind === 'text' && !param.namesSetting && param.maxLength > 60) return 74.75;
  return FIELD;
}

/** The card's height before a run and with its notes, and the distance of each port from its top. */
export function cardOf(node, spec) {
  const inputs = Object.keys({ ...inputsOf(spec, node), ...node.inputs });
  const outputs = spec.role === 'output' ? [] : Object.keys(spec.outputs);
  const values = paramValues(spec, node);
  const isMixer = spec.id === 'combine';
  const fields = Object.entries(isMixer ? spec.params : paramsOf(spec, node))
    .filter(
      ([, { main, when = {} }]) =>
        main &&
        Object.entries(when).every(([name, allowed]) =>
          allowed.some((value) => isDeepStrictEqual(value, values[name])),
        ),
    )
    .map(([name, param]) => fieldHeight(param, values[name]));
  const body = [
    spec.role === 'candidate' ? CANDIDATE_PREVIEW : PREVIEWS[Object.values(spec.outputs)[0]?.type],
    ...(isMixer ? wiredRows(spec, node).map(() => NOTE_LINE + 2 + FIELD + (values.balance ? NOTE_LINE + 2 : 0)) : []),
    ...fields,
    spec.role === 'output' ? BUTTON : undefined,
  ].filter((height) => height !== undefined && !node.collapsed);
  const ports = PORT * Math.max(inputs.length, outputs.length);
  const height = [...body, STATUS].reduce((sum, part) => sum + GAP + part, PORTS_TOP + ports + BORDER);
  const lines = node.collapsed ? 0 : (NOTE_LINES[spec.id] ?? 0);
  const portY = (names) => (name) => PORTS_TOP + PORT * (names.indexOf(name) + 0.5);
  return {
    height: Math.round(height),
    heightWithNotes: Math.round(height + (lines && GAP + lines * NOTE_LINE)),
    inputY: portY(inputs),
    outputY: portY(outputs),
  };
}
