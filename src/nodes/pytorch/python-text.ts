// Writes Python source. Text from a document enters it only through `literal` and `comment`.
import type { ParamValue } from '../../graph-runtime/node-api/params.ts';

export const LINE_LENGTH = 110;

/** Controls, format characters such as those that reverse the text's direction, surrogates and line separators. */
const UNPRINTABLE = /[\p{C}\p{Zl}\p{Zp}]/gu;

function escaped(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  const [prefix, digits] = code < 0x100 ? ['x', 2] : code < 0x10000 ? ['u', 4] : ['U', 8];
  return `\\${prefix}${code.toString(16).padStart(digits, '0')}`;
}

export function literal(value: ParamValue): string {
  if (value === null) return 'None';
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : `float("${value}")`;
  if (typeof value === 'string') return `"${value.replace(/["\\]/g, '\\$&').replace(UNPRINTABLE, escaped)}"`;
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  const entries = Object.entries(value).map(([name, entry]) => `${literal(name)}: ${literal(entry)}`);
  return `{${entries.join(', ')}}`;
}

/** Breaks a line of prose at its spaces. */
export function wrapWords(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

export function comment(text: string, width = LINE_LENGTH - 10): string {
  return text
    .split(/\r\n|[\n\r\f\v\u0085\u2028\u2029]/)
    .flatMap((line) => wrapWords(line.replaceAll('\t', ' ').replace(UNPRINTABLE, escaped), width))
    .map((line) => `# ${line}`.trimEnd())
    .join('\n');
}

export function snakeCase(name: string): string {
  return name.replace(/([a-z\d])([A-Z])/g, '$1_$2').toLowerCase();
}

export function call(
  callee: string,
  args: (string | undefined)[],
  keywords: Record<string, string | undefined> = {},
): string {
  const given = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1).map((arg) => arg ?? 'None');
  const named = Object.entries(keywords).flatMap(([name, value]) => (value ? `${name}=${value}` : []));
  return `${callee}(${[...given, ...named].join(', ')})`;
}

export function dedent(source: string): string {
  const lines = source.replace(/\r\n?/g, '\n').split('\n');
  const margin = Math.min(...lines.filter((line) => line.trim()).map((line) => line.search(/\S/)));
  return lines
    .map((line) => line.slice(margin).trimEnd())
    .join('\n')
    .trim();
}

export function indent(source: string, levels = 1): string {
  return source.replace(/^(?=.)/gm, '    '.repeat(levels));
}

const STRING_OR_COMMENT =
  /"""(?:\\[^]|[^\\])*?"""|'''(?:\\[^]|[^\\])*?'''|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|#.*/g;

/** The source with its strings and comments masked, character for character. */
export function codeOnly(source: string): string {
  return source.replace(STRING_OR_COMMENT, (text) => (text[0] === '#' ? '#' : '"').repeat(text.length));
}

/** The names that the source reads, other than attributes and keywords of calls. */
export function namesIn(source: string): Set<string> {
  const fields = [...source.matchAll(STRING_OR_COMMENT)].flatMap(({ 0: text, index }) =>
    text[0] !== '#' && source[index - 1] === 'f' ? (text.match(/\{[^{}]*/g) ?? []) : [],
  );
  return new Set([codeOnly(source), ...fields].join(' ').match(/(?<![\w.])[A-Za-z_]\w*(?!\w|=[^=])/g));
}

/** The inside of a string literal as several literals, which Python joins. No escape holds a space. */
export function joinedStrings(inside: string, width: number): string {
  return `"${wrapWords(inside, width).join(' "\n"')}"`;
}

/** The lines between a pair of brackets: one if that fits, or else one for each item. Text and numbers fill their lines. */
function bracketed(inner: string, items: string[], width: number): string[] {
  if (inner.length <= width) return [inner];
  if (/^"(?:\\.|[^"\\])*"$/.test(inner)) return [joinedStrings(inner.slice(1, -1), width - 3)];
  if (/^[\d.e+, -]*$/.test(inner)) return wrapWords(inner, width);
  // A comma after a lone item would make it a tuple.
  return items.length === 1 ? [wrapCode(inner, width)] : items.map((item) => wrapCode(`${item},`, width));
}

/** Breaks a long line within its last brackets. */
export function wrapCode(line: string, width: number): string {
  const masked = codeOnly(line);
  const close = masked.search(/[)\]}][,:]?$/);
  if (line.length <= width || line.includes('\n') || close < 0) return line;
  const commas: number[] = [];
  let open = close;
  for (let depth = 1; depth > 0 && --open >= 0;) {
    depth += Number(')]}'.includes(masked[open])) - Number('([{'.includes(masked[open]));
    if (depth === 1 && masked[open] === ',') commas.push(open);
  }
  const inner = line.slice(open + 1, close);
  if (open < 0 || !inner) return line;
  const marks = [open, ...commas.reverse(), close];
  const items = marks.slice(1).map((end, i) => line.slice(marks[i] + 1, end).trim());
  return [line.slice(0, open + 1), indent(bracketed(inner, items, width - 4).join('\n')), line.slice(close)].join('\n');
}
