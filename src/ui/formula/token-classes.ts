import { RESERVED_NAMES } from '../../ops/formula/shapes.ts';
import type { Span } from '../../ops/formula/syntax.ts';
import { isSign, tokenize } from '../../ops/formula/tokens.ts';

/** The parts of a formula that have a colour, each with its CSS class. */
export function colouredSpans(text: string): (Span & { className: string })[] {
  return tokenize(text).flatMap(({ kind, value, start, end }, i, tokens) => {
    const next = tokens.at(i + 1);
    const role = isSign(next, '(')
      ? 'function'
      : isSign(next, ':')
        ? 'term'
        : isSign(next, '=')
          ? 'definition'
          : undefined;
    const colour = kind === 'name' ? (role ?? (RESERVED_NAMES.includes(value) && 'axis')) : kind !== 'sign' && kind;
    return colour ? { start, end, className: `token-${colour}` } : [];
  });
}
