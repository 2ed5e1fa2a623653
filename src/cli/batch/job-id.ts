// A job's id names its folder, so the text that is hashed must never change its layout. That is why it is laid out here,
// as 0.1.0 saved documents, and not by `saveDocument`.
import { sha256 } from 'hash-wasm';
import { saveDocument } from '../../graph-runtime/document/save.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import type { WeightHashes } from './protocol.ts';

const LINE_LENGTH = 110;

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const fields = Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}: ${inline(item)}`);
  return fields.length > 0 ? `{ ${fields.join(', ')} }` : '{}';
}

function layOut(value: unknown, indent = ''): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const short = indent.length > 2 ? inline(value) : undefined;
  if (short !== undefined && short.length + indent.length <= LINE_LENGTH) return short;
  const isList = Array.isArray(value);
  const lines = Object.entries(value).map(
    ([key, item]) => `\n${indent}  ${isList ? '' : `${JSON.stringify(key)}: `}${layOut(item, `${indent}  `)}`,
  );
  const body = lines.length > 0 ? `${lines.join(',')}\n${indent}` : '';
  return isList ? `[${body}]` : `{${body}}`;
}

/** Photos count by their content hashes, which the document holds. */
export async function jobId(document: GraphDocument, weights: WeightHashes): Promise<string> {
  const text = `${layOut(JSON.parse(saveDocument(document)))}\n`;
  const lines = Object.entries(weights).map(([model, hash]) => `${model} ${hash}\n`);
  return (await sha256(text + lines.sort().join(''))).slice(0, 10);
}
