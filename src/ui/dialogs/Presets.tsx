import { type ReactNode, useState } from 'react';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import type { Catalog } from '../../graph-runtime/spec.ts';
import { presets } from '../../nodes/presets.ts';
import { isPretrained } from '../../ops/networks/pretrained.ts';
import { openPreset } from '../actions/documents.ts';
import { score } from '../graph/NodeSearch.tsx';
import { attempt } from '../state/notices.ts';
import { useCatalog } from '../state/scope.ts';
import { closeDialog, Dialog } from './Dialog.tsx';
import { useLoaded } from './use-loaded.ts';

const THUMBNAILS = import.meta.glob<string>('../../../presets/thumbnails/*.webp', {
  eager: true,
  query: '?no-inline',
  import: 'default',
});

/** In the gallery's order. A preset is in the last family whose category any of its nodes has. */
const FAMILIES = [
  ['Solvers', 'New textures from a loss'],
  ['Patches', 'Copying patches'],
  ['Pixel by pixel', 'Copying pixels'],
  ['Classic models', 'Pyramids and spectra'],
  ['Automata', 'Cellular automata'],
  ['Sine network', 'Sine networks'],
  ['Measure and compare', 'Comparisons and sweeps'],
];

function familyOf({ nodes }: GraphDocument, catalog: Catalog): string {
  const categories = new Set(nodes.map(({ type }) => catalog.get(type)?.category));
  return (FAMILIES.findLast(([category]) => categories.has(category)) ?? FAMILIES[0])[1];
}

/** Those that need no weights come first, the simplest at the front. */
async function loadPresets(): Promise<(GraphDocument & { name: string; weights: boolean })[]> {
  const all = [...presets].map(async ([name, text]) => {
    const { document } = await loadDocument(text);
    return {
      ...document,
      name,
      weights: document.nodes.some(({ params }) => typeof params.model === 'string' && isPretrained(params.model)),
    };
  });
  return (await Promise.all(all)).sort(
    (a, b) => Number(a.weights) - Number(b.weights) || a.name.length - b.name.length,
  );
}

export function Presets(): ReactNode {
  const [all = []] = useLoaded('The presets could not be listed', loadPresets);
  const [search, setSearch] = useState('');
  const catalog = useCatalog();
  const found = all.filter(({ name, title, description }) => score(name, search, [title, name, description]) > 0);
  const open = (name: string): void => {
    closeDialog();
    void attempt('The preset could not be opened', () => openPreset(name));
  };
  const tools = (
    <input
      type="search"
      aria-label="Search the presets"
      placeholder="Search"
      value={search}
      onChange={({ target }) => setSearch(target.value)}
    />
  );
  return (
    <Dialog title="Presets" size="wide" tools={tools}>
      {FAMILIES.map(([, family]) => {
        const members = found.filter((preset) => familyOf(preset, catalog) === family);
        return (
          members.length > 0 && (
            <section key={family}>
              <h3>{family}</h3>
              <div className="cards">
                {members.map(({ name, title, description, weights }) => (
                  <button key={name} className="card" data-preset={name} title={description} onClick={() => open(name)}>
                    <img alt="" src={THUMBNAILS[`../../../presets/thumbnails/${name}.webp`]} />
                    <span>
                      <strong>{title}</strong>
                      <small>{description}</small>
                      <span className="card-foot">
                        <code>{name}</code>
                        {weights && <em>needs weights</em>}
                      </span>
                    </span>
                  </button>
                ))}
              </div>
            </section>
          )
        );
      })}
      <p className="muted">
        {all.length > 0 && found.length === 0
          ? 'No preset matches.'
          : 'Each picture was made by its preset. Where a preset needs weights, the built-in network stood in.'}
      </p>
    </Dialog>
  );
}
