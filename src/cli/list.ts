import { loadDocument } from '../graph-runtime/document/load.ts';
import { presets } from '../nodes/catalog/presets.ts';
import { registry } from '../nodes/catalog/registry.ts';

async function presetRows(): Promise<string[][]> {
  const rows = [...presets].map(async ([name, text]) => {
    const { description, controls } = (await loadDocument(text)).document;
    return [name, `${description} Controls: ${controls.map((control) => control.name).join(', ')}.`];
  });
  return Promise.all(rows);
}

export async function list(what: 'presets' | 'nodes'): Promise<void> {
  const rows = what === 'presets' ? await presetRows() : [...registry.values()].map(({ id, summary }) => [id, summary]);
  const width = Math.max(...rows.map(([name]) => name.length));
  process.stdout.write(rows.map(([name, text]) => `${name.padEnd(width)}  ${text}\n`).join(''));
}
