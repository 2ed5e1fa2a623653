// Downloads of documents and results.
import { computesDifferently } from '../../graph-runtime/document/edit.ts';
import { saveDocument } from '../../graph-runtime/document/save.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { shareable } from '../../nodes/sources/shared-forms.ts';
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
  const shared = await shareable({ document, assets: await readAssetsOf(document) });
  return saveDocument(shared.document, shared.assets);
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

/** Downloads the result that is shown, even if it is outdated. `withGraph` makes it a PNG that carries its graph. */
export function downloadResult(id: string, port?: string, format?: PictureFormat, withGraph = false): Promise<void> {
  const { document } = useDocument.getState();
  const result = lastResult(id, port);
  const node = useScope.getState().graph.nodes.find((other) => other.id === id);
  const params = node && savesImage(node) ? node.params : {};
  return attempt('The result could not be saved', async () => {
    if (!result) throw new Error('there is none yet. Run the graph first.');
    const sourceDocument = computesDifferently(result.document, document) ? result.document : document;
    const options = { ...exportOptionsOf(params), ...(format && { format }) };
    if (withGraph && options.format !== 'png16') options.format = 'png';
    const remote = await engine();
    const file = await remote.exportFile(result.key, result.port, options);
    if (!file) throw new Error('it is no longer in the cache. Run the graph again.');
    const bytes = withGraph
      ? await remote.embedGraph(file.bytes, { document: sourceDocument, assets: await readAssetsOf(sourceDocument) })
      : file.bytes;
    const photo = id === TEXTURE_NODES.result && isTextureGraph(sourceDocument) && photoName(sourceDocument);
    downloadFile(`${photo ? `${photo}-texture` : id}.${file.ending}`, bytes, file.type);
  });
}
