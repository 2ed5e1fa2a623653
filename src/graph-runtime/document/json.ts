// JSON as people's editors save it, with errors that say where. `subject` is what the text should be, such as "document".
import { type ParseErrorCode, printParseErrorCode, visit } from 'jsonc-parser';
import type { z } from 'zod';
import { messageOf } from '../node-api/errors.ts';
import { DocumentError } from './errors.ts';

export function decodeText(bytes: Uint8Array, subject = 'document'): string {
  // JSON or a link starts with an ASCII character, so a zero byte identifies UTF-16 even without a byte-order mark.
  const [first, second] = bytes;
  const encoding = first === 0xfe || first === 0 ? 'utf-16be' : first === 0xff || second === 0 ? 'utf-16le' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new DocumentError(`This is not a Texloom ${subject}: it is not text in UTF-8 or UTF-16.`);
  }
}

/** Deeper lists would overflow the stack of whatever walks them. */
const MAX_DEPTH = 64;

function assertShallow(text: string, subject: string): void {
  for (let at = 0, depth = 0, quoted = false; at < text.length; at++) {
    const sign = text[at];
    if (sign === '"') quoted = !quoted;
    else if (sign === '\\') at++;
    else if (!quoted && (sign === ']' || sign === '}')) depth--;
    else if (!quoted && (sign === '[' || sign === '{') && ++depth > MAX_DEPTH)
      throw new DocumentError(`The ${subject} has brackets more than ${MAX_DEPTH} deep.`);
  }
}

/** JSON.parse's messages differ between engines, and some have no position. */
function faultIn(text: string): string | undefined {
  const faults: string[] = [];
  const onError = (code: ParseErrorCode, _offset: number, _length: number, line: number, column: number): never => {
    const words = printParseErrorCode(code)
      .replace(/\B[A-Z]/g, ' $&')
      .toLowerCase();
    faults.push(` at line ${line + 1}, column ${column + 1}: ${words}`);
    throw new SyntaxError('Only the first fault counts.');
  };
  try {
    visit(text, { onError }, { disallowComments: true });
  } catch {
    return faults.at(0);
  }
  return undefined;
}

export function parseJson(source: string | Uint8Array, subject = 'document'): unknown {
  const text = typeof source === 'string' ? source.replace(/^\uFEFF/, '') : decodeText(source, subject);
  if (text.trim() === '') throw new DocumentError(`The ${subject} is empty.`);
  assertShallow(text, subject);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new DocumentError(`The ${subject} is not valid JSON${faultIn(text) ?? `: ${messageOf(error)}`}.`);
  }
}

export function validate<T>(schema: z.ZodType<T>, raw: unknown, subject = 'document'): T {
  const result = schema.safeParse(raw);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  const place = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('');
  const node: unknown =
    path[0] === 'nodes' ? (raw as { nodes?: { id?: unknown }[] }).nodes?.[Number(path[1])]?.id : undefined;
  const named = typeof node === 'string' ? ` (the node "${node.slice(0, 64)}")` : '';
  throw new DocumentError(`The ${subject} is wrong at ${place.slice(1)}${named}: ${message}.`);
}
