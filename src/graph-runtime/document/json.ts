// JSON as people's editors save it, with errors that say where. `subject` is what the text should be, such as "document".
import type { z } from 'zod';
import { DocumentError, messageOf } from '../errors.ts';

function decodeText(bytes: Uint8Array, subject: string): string {
  // JSON starts with an ASCII character, so a zero byte gives UTF-16 away even without a byte-order mark.
  const [first, second] = bytes;
  const encoding = first === 0xfe || first === 0 ? 'utf-16be' : first === 0xff || second === 0 ? 'utf-16le' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new DocumentError(`This is not a Texloom ${subject}: it is not text in UTF-8 or UTF-16.`);
  }
}

export function parseJson(source: string | Uint8Array, subject = 'document'): unknown {
  const text = typeof source === 'string' ? source.replace(/^\uFEFF/, '') : decodeText(source, subject);
  if (text.trim() === '') throw new DocumentError(`The ${subject} is empty.`);
  try {
    return JSON.parse(text);
  } catch (error) {
    const reason = messageOf(error).replace(/\s+/g, ' ');
    const found = / (?:in JSON )?at position (\d+).*/.exec(reason);
    if (!found) throw new DocumentError(`The ${subject} is not valid JSON: ${reason}.`);
    const lines = text.slice(0, Number(found[1])).split(/\r\n?|\n/);
    const place = `line ${lines.length}, column ${lines[lines.length - 1].length + 1}`;
    throw new DocumentError(`The ${subject} is not valid JSON at ${place}: ${reason.replace(found[0], '')}.`);
  }
}

export function validate<T>(schema: z.ZodType<T>, raw: unknown, subject = 'document'): T {
  const result = schema.safeParse(raw);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  const place = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('');
  throw new DocumentError(`The ${subject} is wrong at ${place.slice(1)}: ${message}.`);
}
