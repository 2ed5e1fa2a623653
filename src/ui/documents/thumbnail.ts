import { isFinished, useResults } from '../engine/results.ts';
import { mainNode } from '../graph/nodes.ts';
import { canvasOf } from '../viewer/picture-canvas.ts';
import { useDocument } from './document.ts';
import { writeThumbnail } from './document-store.ts';

/** The document id and result key of the last thumbnail that was saved. */
let lastSaved = '';

export async function saveThumbnail(): Promise<void> {
  const { document, id, path } = useDocument.getState();
  const { previews, statuses } = useResults.getState();
  const main = (path.length === 0 && mainNode(document)?.id) || '';
  const shown = isFinished(statuses.get(main)) ? previews.get(main) : undefined;
  if (!shown || !('picture' in shown.preview) || lastSaved === id + shown.key) return;
  lastSaved = id + shown.key;
  await writeThumbnail(id, await canvasOf(shown.preview.picture).convertToBlob({ type: 'image/jpeg', quality: 0.8 }));
}
