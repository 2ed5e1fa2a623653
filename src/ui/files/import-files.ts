// The path of a dropped or pasted file: identify it, store and decode it, place it.
import { openFile } from '../documents/open.ts';
import { currentLayout } from '../shell/layout.ts';
import { attempt, notify } from '../shell/notify.ts';
import { showDialog, useWorkspace } from '../shell/workspace.ts';
import { restoreBackup } from '../storage/restore.ts';
import { pathOf } from './dropped-files.ts';
import { pickFiles } from './file-dialogs.ts';
import { hasEmbeddedGraph, type IncomingFile, isZip, kindOf, readFiles } from './identify-file.ts';
import { loadModels, loadPhotos } from './load-assets.ts';
import { placeModel, placePhotos } from './place-assets.ts';
import type { DropTarget } from './target-node.ts';

async function importPhotos(files: IncomingFile[], target: DropTarget): Promise<void> {
  const layout = currentLayout();
  useWorkspace.setState({ reading: true });
  const photos = await loadPhotos(files);
  useWorkspace.setState({ reading: false });
  await placePhotos(photos, target, layout);
}

async function importModel(file: IncomingFile, target: DropTarget): Promise<void> {
  if (currentLayout() === 'start' || currentLayout() === 'texture')
    return notify({
      kind: 'problem',
      message: `${file.name} is a model. Drop it on a graph, such as the preset nca-player.`,
    });
  for (const asset of await loadModels([file])) placeModel(asset, target);
}

/** Adds a backup, or several documents, to My documents, and shows them. */
async function importBackup(files: IncomingFile[]): Promise<void> {
  showDialog(undefined);
  await attempt('The backup could not be restored', () => restoreBackup(files));
  showDialog('documents');
}

/** Collections go to My collection, and all else to My documents. */
async function importArchives(files: IncomingFile[]): Promise<void> {
  await attempt('The files could not be imported', async () => {
    const { isCollection } = await import('../../graph-runtime/document/collection.ts');
    const collections = files.filter(({ bytes }) => isCollection(bytes));
    const others = files.filter((file) => !collections.includes(file));
    if (others.length > 0) await importBackup(others);
    if (collections.length > 0) await (await import('../library/collection-files.ts')).importCollections(collections);
  });
}

/** Resolves to false if the files are no set of maps, and so are still to be imported. */
async function importIfSet(files: File[], target: DropTarget): Promise<boolean> {
  if (!target.table && files.length < 2 && !files.some((file) => /\/|\.zip$/i.test(pathOf(file)))) return false;
  let handled = true;
  await attempt('The files could not be imported', async () => {
    const { importInto, importSet, isSet } = await import('../material-files/import-set.ts');
    if (await isSet(files)) await importSet(files, { ...target, node: target.table ?? target.node });
    else if (target.table && files.every(({ name }) => !/\.(json|zip)$/i.test(name)))
      await importInto(target.table, files);
    else handled = false;
  });
  return handled;
}

export async function chooseAndOpen(): Promise<void> {
  const chosen = await pickFiles('.json,.png,.zip', false);
  if (await importIfSet(chosen, { position: [0, 0], opens: true })) return;
  for (const file of await readFiles(chosen)) await (isZip(file) ? importArchives([file]) : openFile(file));
}

/** Opens a document, or puts photos, a set or a model into the open one. A PNG with a graph brings up a choice. */
export async function importFiles(dropped: File[], target: DropTarget = { position: [0, 0] }): Promise<void> {
  if (await importIfSet(dropped, target)) return;
  const files = await readFiles(dropped);
  const allDocuments = files.every((file) => isZip(file) || kindOf(file) === 'document');
  if (allDocuments && (files.length > 1 || files.some(isZip))) return importArchives(files);
  const other = files.find((file) => isZip(file) || kindOf(file) !== 'image');
  if (other && dropped.length > 1) {
    const message = `Nothing was changed: several files must be all photos or all documents, and ${other.name} is not a photo.`;
    return notify({ kind: 'problem', message });
  }
  if (other) return kindOf(other) === 'model' ? importModel(other, target) : openFile(other);
  const png = dropped.length === 1 && files.find(hasEmbeddedGraph);
  if (!png) return importPhotos(files, target);
  useWorkspace.setState({
    pngChoice: {
      name: png.name,
      openGraph: () => void openFile(png),
      usePicture: () => void importPhotos(files, target),
    },
  });
}
