// Downloads of documents and results.
import { computesDifferently } from '../../graph-runtime/document/edit.ts';
import { saveDocument } from '../../graph-runtime/document/save.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { MATERIAL_OUTPUT } from '../../nodes/output/material-options.ts';
import { shareable } from '../../nodes/sources/shared-forms.ts';
import { exportOptionsOf, type PictureFormat } from '../../nodes/wire-types/image/formats.ts';
import type { Preview } from '../../nodes/wire-types/registry.ts';
import { isEngine } from '../../ops/materials/export/engines.ts';
import { useDocument } from '../documents/document.ts';
import { useScope } from '../documents/scope.ts';
import { engine } from '../engine/engine.ts';
import { lastResult } from '../engine/results.ts';
import { savesImage } from '../graph/nodes.ts';
import { attempt } from '../shell/notify.ts';
import { isTextureGraph, TEXTURE_NODES } from '../texture/texture-graph.ts';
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

/** A picture is named after its source and its map or node. Any other file, and a sample's colour, after its node alone. */
async function fileStem(document: GraphDocument, id: string, preview: Preview): Promise<string> {
  const { sourceName } = await import('../../nodes/output/source-name.ts');
  const source = sourceName(document, id);
  if (!source || preview.type !== 'image') return id;
  const map = preview.maps.some((name) => name !== 'colour' && name !== 'alpha') ? preview.maps[0] : undefined;
  if (source.sample && !map) return id;
  if (id !== TEXTURE_NODES.result) return `${source.name}-${id}`;
  return `${source.name}-${map ?? (isTextureGraph(document) ? 'texture' : id)}`;
}

/**
 * Downloads the result that is shown, even if it is outdated. `withGraph` makes it a PNG that carries its graph. A
 * Material output gives its zip, unless a port's picture or a format is asked for.
 */
export function downloadResult(id: string, port?: string, format?: PictureFormat, withGraph = false): Promise<void> {
  const { document } = useDocument.getState();
  const result = lastResult(id, port);
  const node = useScope.getState().graph.nodes.find((other) => other.id === id);
  const params = node && savesImage(node) ? node.params : {};
  if (node?.type === MATERIAL_OUTPUT && !port && !format && !withGraph)
    return attempt('The material could not be saved', async () => {
      const { downloadMaterial } = await import('../material-download/download-material.ts');
      await downloadMaterial(id, isEngine(params.engine) ? params.engine : 'maps');
    });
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
    downloadFile(`${await fileStem(sourceDocument, id, result.preview)}.${file.ending}`, bytes, file.type);
  });
}
