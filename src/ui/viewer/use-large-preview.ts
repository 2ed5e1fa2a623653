import { useEffect, useRef, useState } from 'react';
import type { Preview } from '../../nodes/preview-types.ts';
import { engine } from '../actions/engine.ts';
import { useResults } from '../state/results.ts';

function needsMore(preview: Preview): boolean {
  return preview.type === 'features' || (preview.type === 'image' && preview.picture.width < preview.width);
}

/** A node's preview at full size. Until that arrives, or if the value has left the cache, the small one stands in. */
export function useLargePreview(id: string, part: string | undefined): Preview | undefined {
  const shown = useResults(({ previews }) => previews.get(id));
  const [large, setLarge] = useState<{ id: string; key: string; preview: Preview }>();
  const queue = useRef<Promise<void>>(undefined);
  useEffect(() => {
    if (!shown || !needsMore(shown.preview)) return undefined;
    let wanted = true;
    const fetchLarge = async (): Promise<void> => {
      const preview = wanted ? await (await engine()).view(id, { large: true, part }) : undefined;
      if (preview) setLarge({ id, key: shown.key, preview });
    };
    // One request at a time, so that a live picture does not pile them up. A worker that is replaced never answers.
    const earlier = Promise.race([queue.current, new Promise((resolve) => setTimeout(resolve, 2000))]);
    queue.current = earlier.then(fetchLarge).catch(reportError);
    return (): void => {
      wanted = false;
    };
  }, [id, part, shown]);
  return shown && needsMore(shown.preview) && large?.id === id && large.key === shown.key
    ? large.preview
    : shown?.preview;
}
