import { assetsOf } from '../../graph-runtime/document/assets.ts';
import { editDocument, undo, useDocument } from '../documents/document.ts';
import { openDocument } from '../documents/open.ts';
import { readAsset } from '../files/asset-store.ts';
import { notify } from '../shell/notify.ts';
import { closeDialog } from '../shell/workspace.ts';
import { nameOf, type Run } from './run.ts';
import { graphOf } from './run-graph.ts';

/** Puts a run's graph in place of the open one, as one edit. The document keeps its title. */
export async function restoreRun(run: Run): Promise<void> {
  const graph = await graphOf(run);
  const missing: string[] = [];
  for (const { hash, name } of assetsOf(graph)) if (!(await readAsset(hash).catch(() => undefined))) missing.push(name);
  closeDialog();
  if (missing.length > 0)
    notify({ kind: 'problem', message: `This browser no longer has ${[...new Set(missing)].join(', ')}.` });
  if (!useDocument.getState().id) return openDocument({ document: graph, assets: new Map() }, 'follow');
  editDocument(({ title }) => ({ ...graph, title }));
  const restored = useDocument.getState().document;
  // After a later edit, the notice's button would undo that edit instead.
  const undoRestore = (): void => {
    if (useDocument.getState().document === restored) undo();
    else notify({ kind: 'hint', message: 'The graph has changed since. Use Undo in the top bar to go back.' });
  };
  notify({
    kind: 'hint',
    message: `Restored the graph of ${nameOf(run)}.`,
    action: { label: 'Undo', run: undoRestore },
  });
}
