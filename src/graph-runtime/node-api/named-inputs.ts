// Inputs that a node's text names. The page and the evaluator both need them without the node's code, and also while
// the text is half written, so this scans the text and does not parse it.

export interface NameUse {
  name: string;
  start: number;
  end: number;
}

const TOKEN = /#.*|"[^"\n]*"|'[^'\n]*'|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[\p{L}_][\p{L}\p{N}_]*|\S/gu;
/** What a document takes as the name of a port. */
const PORT_NAME = /^[A-Za-z]\w{0,63}$/;
const OPERATOR = /^[-+*/^@=:−–×·⋅]$/;

/**
 * The key under which a node's `run` finds an input. Inputs travel in plain objects, also within Rete, where a name such
 * as `constructor` has a value already. No name in a text has a hyphen.
 */
export function inputKey(name: string): string {
  return name in Object.prototype ? `${name}-input` : name;
}

/**
 * `free` has the first use of each name that is read before any statement has defined it with `name =` or `name:`. A
 * name before a parenthesis is a function's, and `#` starts a comment.
 */
export function scanNames(text: string, reserved: readonly string[]): { free: NameUse[]; defined: string[] } {
  const tokens = Array.from(text.matchAll(TOKEN), ({ 0: name, index }) => ({
    name,
    start: index,
    end: index + name.length,
  })).filter(({ name }) => !name.startsWith('#'));
  const startsLine = (i: number): boolean => text.slice(tokens[i - 1].end, tokens[i].start).includes('\n');
  const free = new Map<string, NameUse>();
  const defined = new Set<string>();
  /** The name that the current statement defines. */
  let pending: string | undefined;
  let depth = 0;
  for (const [i, token] of tokens.entries()) {
    const { name, start } = token;
    const before = tokens[i - 1]?.name;
    const after = tokens.at(i + 1)?.name;
    const continues =
      OPERATOR.test(before) || (OPERATOR.test(name) && !/^\n[-−–]/.test(text.slice(start - 1, start + 1)));
    if (pending && depth === 0 && (name === ';' || name === ',' || (startsLine(i) && !continues))) {
      defined.add(pending);
      pending = undefined;
    }
    if (name === '(' || name === ')') depth = Math.max(0, depth + (name === '(' ? 1 : -1));
    const isCall = after === '(' && (depth > 0 || (!pending && defined.size === 0) || !startsLine(i + 1));
    if (after === '=' || after === ':') pending = name;
    else if (PORT_NAME.test(name) && !isCall && before !== '.' && !defined.has(name) && !reserved.includes(name))
      free.set(name, free.get(name) ?? token);
  }
  return { free: [...free.values()], defined: [...defined] };
}
