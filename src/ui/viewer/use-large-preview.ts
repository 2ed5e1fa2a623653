import { useCallback } from 'react';
import type { Preview } from '../../nodes/preview-types.ts';
import { engine } from '../actions/engine.ts';
import { useResults } from '../state/results.ts';
import { locate } from '../state/scope.ts';
import { useAnswer } from '../state/use-answer.ts';

function needsMore(preview: Preview): boolean {
  return (
    preview.type === 'features' ||
    preview.type === 'frames' ||
    preview.type === 'model' ||
    (preview.type === 'image' && preview.picture.width < preview.width)
  );
}

/**
 * A node's preview at full size, or that of another `port`. Until it arrives, or if the value has left the cache, the
 * small one may stand in.
 */
export function useLargePreview(id: string, part?: string, port?: string, standIn = true): Preview | undefined {
  const shown = useResults(({ previews }) => previews.get(id));
  const subject = [id, port, shown?.key].join();
  const ask = useCallback(async () => {
    const source = locate(id, port);
    return {
      subject,
      preview: source && (await (await engine()).view(source.node, { large: true, part, port: source.port })),
    };
  }, [subject, id, part, port]);
  // A group or a bypassed node may stand for another output than the one that its small preview shows.
  const standsIn = locate(id)?.node !== id;
  // Showing a model means running it, which would slow its training.
  const share = port === 'model' ? 0.15 : 1;
  const large = useAnswer(shown && (port || standsIn || needsMore(shown.preview)) ? ask : undefined, shown, share);
  return (large?.subject === subject && large.preview) || (standIn ? shown?.preview : undefined);
}
