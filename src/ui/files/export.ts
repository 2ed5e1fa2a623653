// Downloads of documents and results.
import { computesDifferently } from '../../graph-runtime/document/edit.ts';
import { saveDocument } from '../../graph-runtime/document/save.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { exportOptionsOf, type PictureFormat } from '../../nodes/wire-types/image/formats.ts';
import { useDocument } from '../documents/document.ts';
import { useScope } from '../documents/scope.ts';
import { engine } from '../engine/engine.ts';
import { lastResult } from '../engine/results.ts';
import { savesImage } from '../graph/nodes.ts';
import { attempt } from '../shell/notify.ts';
import { isTextureGraph, photoName, TEXTURE_NODES } from '../texture/texture-graph.ts';
import { readAssetsOf } from './asset-store.ts';
import { downloadFile } from './file-dialogs.ts';

export async function documentWithAssets(document: GraphDocument): Promise<string> {
  return saveDocument(document, await readAssetsOf(document));
}

export function saveToFile(): Promise<void> {
  const { document } = useDocument.getState();
  return attempt('The document could not be saved', async () =>
    downloadFile(
      `${document.title || 'Untitled'}.texloom.json`,
      await documentWithAssets(document),
      'application/json',
    ),
  );
}

/** Downloads the result that is shown, even if it is outdated. A PNG embeds the graph that produced it. */
export function downloadResult(id: string, port?: string, format?: PictureFormat): Promise<void> {
  const { document } = useDocument.getState();
  const result = lastResult(id, port);
  const node = useScope.getState().graph.nodes.find((other) => other.id === id);
  const params = node && savesImage(node) ? node.params : { embedGraph: false };
  return attempt('The result could not be saved', async () => {
    if (!result) throw new Error('there is none yet. Run the graph first.');
    const sourceDocument = computesDifferently(result.document, document) ? result.document : document;
    const text = params.embedGraph === false ? undefined : await documentWithAssets(sourceDocument);
    const options = { ...exportOptionsOf(params), ...(format && { format }), document: text };
    const file = await (await engine()).exportFile(result.key, result.port, options);
    if (!file) throw new Error('it is no longer in the cache. Run the graph again.');
    const photo = id === TEXTURE_NODES.result && isTextureGraph(sourceDocument) && photoName(sourceDocument);
    downloadFile(`${photo ? `${photo}-texture` : id}.${file.ending}`, file.bytes, file.type);
  });
}
