import { descriptionOf, soleGroup } from '../graph-runtime/document/library-entry.ts';
import { loadDocument } from '../graph-runtime/document/load.ts';
import type { Graph } from '../graph-runtime/document/schema.ts';
import { presets } from '../nodes/catalog/presets.ts';
import { registry } from '../nodes/catalog/registry.ts';
import { openCollection } from './open-collection.ts';
import { say } from './progress.ts';

type Listed = 'presets' | 'nodes';

function controlsText({ controls }: Graph): string {
  return `Controls: ${controls.map(({ name }) => name).join(', ') || 'none'}.`;
}

async function builtInRows(what: Listed): Promise<string[][]> {
  if (what === 'nodes') return [...registry.values()].map(({ id, summary }) => [id, summary]);
  const rows = [...presets].map(async ([name, text]) => {
    const { document } = await loadDocument(text);
    return [name, `${document.description} ${controlsText(document)}`];
  });
  return Promise.all(rows);
}

/** The texts are other people's, so line breaks and terminal escapes are taken out. */
async function collectionRows(what: Listed, zip: string): Promise<string[][]> {
  const { entries, skipped } = await openCollection(zip);
  for (const { path, name, cause } of skipped) if (name !== undefined) say(`${path} cannot be read: ${cause}`);
  const listed = entries.filter(({ kind }) => `${kind}s` === what);
  if (listed.length === 0) say(`${zip} has no ${what}.`);
  return listed.map((entry) => {
    const { name, document } = entry;
    const text = `"${document.title}". ${descriptionOf(entry)} ${controlsText(soleGroup(document) ?? document)}`;
    return [name, text].map((cell) => cell.replace(/[\s\p{Cc}]+/gu, ' '));
  });
}

/** With `zip`, those of that collection in place of the built-in ones. */
export async function list(what: Listed, zip?: string): Promise<void> {
  const rows = await (zip === undefined ? builtInRows(what) : collectionRows(what, zip));
  const width = Math.max(...rows.map(([name]) => name.length));
  process.stdout.write(rows.map(([name, text]) => `${name.padEnd(width)}  ${text}\n`).join(''));
}
