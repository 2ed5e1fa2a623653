import { sha256 } from 'hash-wasm';
import { addNode, freeId, setParam } from '../../graph-runtime/document/edit.ts';
import { isPng, readEmbeddedText } from '../../graph-runtime/document/png-chunk.ts';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import type { AssetRef } from '../../graph-runtime/params.ts';
import { edit, useDocument } from '../state/document.ts';
import { attempt, notify } from '../state/notices.ts';
import { useResults } from '../state/results.ts';
import { useWorkspace } from '../state/workspace.ts';
import { writeAsset } from '../storage/assets.ts';
import { openBitmap } from '../storage/decode-image.ts';
import { pickFile } from '../storage/files.ts';
import { openFile } from './documents.ts';

function carriesGraph(bytes: Uint8Array): boolean {
  try {
    return isPng(bytes) && readEmbeddedText(bytes) !== undefined;
  } catch {
    // The pixels are good, and they are what was asked for.
    return false;
  }
}

/** Checks that the file is a picture before anything changes. */
function withPhoto(file: File, use: (photo: AssetRef) => void): Promise<void> {
  return attempt(`${file.name} could not be used`, async () => {
    const bytes = new Uint8Array(await file.arrayBuffer());
    (await openBitmap(bytes)).close();
    const hash = await sha256(bytes);
    await writeAsset(hash, bytes);
    use({ hash, name: file.name });
    const action = { label: 'Open the graph', run: () => void openFile(file) };
    if (carriesGraph(bytes))
      notify({ kind: 'hint', message: `${file.name} also carries the graph that made it.`, action });
  });
}

export async function choosePhoto(use: (photo: AssetRef) => void): Promise<void> {
  const file = await pickFile('image/*');
  if (file) await withPhoto(file, use);
}

function receiver(pointedAt: string | undefined): GraphNode | undefined {
  const { catalog } = useResults.getState();
  const takers = useDocument.getState().document.nodes.filter(({ type }) => catalog.get(type)?.params.file);
  // A mask takes a file only when it is dropped right on it.
  const images = takers.filter(({ type }) => catalog.get(type)?.category === 'Sources');
  const preferred = [useWorkspace.getState().selected, 'exemplar'].flatMap(
    (id) => images.find((node) => node.id === id) ?? [],
  );
  return takers.find(({ id }) => id === pointedAt) ?? preferred.at(0) ?? (images.length === 1 ? images[0] : undefined);
}

/** A document opens. A photo goes to the node under it, the selected one or the exemplar; failing those, to a new one. */
export function receiveFile(file: File, position: [number, number], pointedAt?: string): Promise<void> {
  if (/\.json$/i.test(file.name)) return openFile(file);
  return withPhoto(file, (photo) =>
    edit((document) => {
      const spec = useResults.getState().catalog.get('image');
      const target = receiver(pointedAt);
      const id = target?.id ?? freeId(document, 'image');
      return setParam(target || !spec ? document : addNode(document, spec, id, position), id, 'file', photo);
    }),
  );
}
