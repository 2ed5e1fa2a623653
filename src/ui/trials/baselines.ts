// What a graph can be tried against: the presets that make one picture from an exemplar, and the runs of the history.
import { loadDocument } from '../../graph-runtime/document/load.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { presets } from '../../nodes/catalog/presets.ts';
import { useDocument } from '../documents/document.ts';
import { builtInCatalog } from '../documents/scope.ts';
import { recorder } from '../engine/engine.ts';
import { listRuns } from '../history/history-store.ts';
import { keyOf, nameOf } from '../history/run.ts';
import { graphOf } from '../history/run-graph.ts';
import { useLibrary } from '../library/library.ts';
import { variantOf } from './variants.ts';

const LISTED_RUNS = 30;

export interface Baseline {
  key: string;
  group: 'Runs' | 'My presets' | 'Presets';
  name: string;
  /** More than the name, for the list. */
  label: string;
  load: () => Promise<GraphDocument>;
}

function presetBaseline(group: Baseline['group'], key: string, document: GraphDocument): Baseline[] {
  const { title } = document;
  if (typeof variantOf(title, document, builtInCatalog()) === 'string') return [];
  return [{ key, group, name: title, label: title, load: () => Promise.resolve(document) }];
}

/** The runs are the document's latest and its named ones, and the starred ones of all documents. */
export async function listBaselines(): Promise<Baseline[]> {
  await recorder.flush();
  const { id } = useDocument.getState();
  const { records } = await listRuns();
  const recent = new Set(records.filter(({ owner }) => owner === id).filter(({ name }, i) => name || i < LISTED_RUNS));
  const runs = records
    .filter((run) => (recent.has(run) || run.starred) && !run.output)
    .map((run): Baseline => {
      const name = run.owner === id ? nameOf(run) : `${nameOf(run)} of ${run.title}`;
      const label = run.change ? `${name} (${run.change.slice(0, 50)})` : name;
      return { key: `run/${keyOf(run)}`, group: 'Runs', name, label, load: () => graphOf(run) };
    });
  const builtIn = await Promise.all(
    [...presets].map(async ([name, text]) =>
      presetBaseline('Presets', `preset/${name}`, (await loadDocument(text)).document),
    ),
  );
  const own = useLibrary
    .getState()
    .entries.flatMap(({ kind, title, document }) =>
      kind === 'preset' ? presetBaseline('My presets', `own/${title}`, document) : [],
    );
  return [...runs, ...own, ...builtIn.flat().sort((a, b) => a.name.localeCompare(b.name))];
}
