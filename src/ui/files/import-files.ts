// The path of a dropped or pasted file: identify it, store and decode it, place it.
import { openFile } from '../documents/open.ts';
import { currentLayout } from '../shell/layout.ts';
import { notify } from '../shell/notify.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { hasEmbeddedGraph, type IncomingFile, kindOf, readFiles } from './identify-file.ts';
import { loadModels, loadPhotos } from './load-assets.ts';
import { type DropTarget, placeModel, placePhotos } from './place-assets.ts';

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

/** Opens a document, or puts photos or a model into the open one. For a PNG with an embedded graph, asks which to do. */
export async function importFiles(dropped: File[], target: DropTarget = { position: [0, 0] }): Promise<void> {
  const files = await readFiles(dropped);
  const other = files.find((file) => kindOf(file) !== 'image');
  if (other && dropped.length > 1) {
    const message = `Nothing was changed: only photos can come several at a time, and ${other.name} is not one.`;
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
