import { computesDifferently } from '../../graph-runtime/document/edit.ts';
import { useDocument } from '../documents/document.ts';
import { isFinished, type ShownPreview, useResults } from '../engine/results.ts';

/** A node's preview, unless the document has changed since. It may be a live one. */
export function useCurrentPreview(id: string): ShownPreview | undefined {
  const document = useDocument((state) => state.document);
  return useResults(({ previews }) => {
    const shown = previews.get(id);
    return shown && !computesDifferently(shown.document, document) ? shown : undefined;
  });
}

/** Whether a node has its result for the document as it is now. */
export function useUpToDate(id: string): boolean {
  const finished = useResults(({ statuses }) => isFinished(statuses.get(id)));
  return useCurrentPreview(id)?.live === false && finished;
}
