import type { Span } from './syntax.ts';

export interface Token extends Span {
  kind: 'comment' | 'number' | 'name' | 'text' | 'sign';
  /** A sign in its plain form, and a text without its quotes. */
  value: string;
}

const TOKEN =
  /(#.*)|((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|([\p{L}_][\p{L}\p{N}_]*)|("[^"\n]*"|'[^'\n]*')|\*\*|[=!<>]=|\S/gu;

/** Python's power, and signs as they come from a typeset page. */
const PLAIN_SIGNS: Record<string, string> = { '**': '^', '−': '-', '–': '-', '×': '*', '·': '*', '⋅': '*' };

/** Any text has tokens: a character that the language lacks is a sign, which the parser refuses. */
export function tokenize(text: string): Token[] {
  return Array.from(text.matchAll(TOKEN), ({ 0: whole, 1: comment, 2: number, 3: name, 4: quoted, index }) => {
    const kind = comment ? 'comment' : number ? 'number' : name ? 'name' : quoted ? 'text' : 'sign';
    const value = kind === 'sign' ? (PLAIN_SIGNS[whole] ?? whole) : quoted ? whole.slice(1, -1) : whole;
    return { kind, value, start: index, end: index + whole.length };
  });
}

export function isSign(token: Token | undefined, ...signs: string[]): boolean {
  return token?.kind === 'sign' && signs.includes(token.value);
}

/** The text with names replaced wherever they stand for a value, and not for a function. */
export function withNamesReplaced(text: string, names: ReadonlyMap<string, string>): string {
  return tokenize(text).reduceRight((result, { kind, value, start, end }, i, tokens) => {
    const name = kind === 'name' && !isSign(tokens.at(i + 1), '(') ? names.get(value) : undefined;
    return name === undefined ? result : result.slice(0, start) + name + result.slice(end);
  }, text);
}
