import { proxy } from 'comlink';
import { computesDifferently } from '../../graph-runtime/document/edit.ts';
import { materialOptionsOf } from '../../nodes/output/resolve-material-options.ts';
import { fileTypeOf, type MaterialPart, wordFor } from '../../ops/materials/export/parts.ts';
import { useDocument } from '../documents/document.ts';
import { callEngine } from '../engine/engine.ts';
import { lastResult } from '../engine/results.ts';
import { downloadFile } from '../files/file-dialogs.ts';

/** Downloads one file of the material that a node shows, even if it is outdated, and gives the file's name. */
export async function downloadMaterial(
  id: string,
  part: MaterialPart,
  onProgress?: (done: number, total: number) => void,
): Promise<string> {
  const result = lastResult(id);
  if (!result) throw new Error('there is none yet. Run the graph first.');
  const { document } = useDocument.getState();
  const options = materialOptionsOf(computesDifferently(result.document, document) ? result.document : document, id);
  const bytes = await callEngine((remote) =>
    remote.materialFile(result.key, result.port, { ...options, part }, onProgress && proxy(onProgress)),
  );
  if (!bytes) throw new Error('it is no longer in the cache. Run the graph again.');
  const { ending, type } = fileTypeOf(part);
  const name = `${options.name}-${wordFor(part)}.${ending}`;
  downloadFile(name, bytes, type);
  return name;
}
