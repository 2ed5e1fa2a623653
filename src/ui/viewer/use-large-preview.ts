import { useCallback } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import type { ImagePreview } from '../../nodes/wire-types/image/index.ts';
import type { Preview } from '../../nodes/wire-types/registry.ts';
import type { Size } from '../../ops/image/bitmap.ts';
import { locate, useCatalog } from '../documents/scope.ts';
import { engine } from '../engine/engine.ts';
import { isStale, lastResult, useResults } from '../engine/results.ts';
import { useWorkerQuery } from '../engine/use-worker-query.ts';
import { firstSourceOf } from '../graph/nodes.ts';

/** An output in the worker's cache. */
export interface ResultRef {
  key: string;
  port: string;
  /** Of an image: the one map that is meant. */
  map?: string;
}

/** With a `result`, the viewer can ask for more detail than the picture holds. */
export type LargePreview = Preview & {
  result?: ResultRef;
  /** The value is of this much of the middle of a large candidate. */
  window?: Size;
};

interface Options {
  /** By default the node's first output. */
  port?: string;
  part?: string;
  /** Return the thumbnail until the large preview arrives, or if the value has left the cache. On by default. */
  fallback?: boolean;
  /** Request the large preview even if the thumbnail is not scaled down. */
  always?: boolean;
  /** As in `useWorkerQuery`. */
  timeShare?: number;
}

function isScaledDown(preview: Preview): boolean {
  return 'width' in preview && (preview.picture.width < preview.width || preview.picture.height < preview.height);
}

/** The viewer-sized preview of a node's output. */
export function useLargePreview(
  id: string,
  { port, part, fallback = true, always, timeShare }: Options = {},
): LargePreview | undefined {
  const shown = useResults(({ previews }) => previews.get(id));
  const queryKey = [id, port, shown?.key].join();
  // Of a finished solver's deferred nodes only the thumbnails are cached.
  const restores = useResults(
    (results) =>
      results.statuses.get(id)?.state === 'deferred' &&
      shown?.preview.type === 'features' &&
      !shown.live &&
      !isStale(results, id),
  );
  const query = useCallback(async () => {
    const source = locate(id, port);
    const last = lastResult(id, port);
    const window =
      source && last && restores ? await (await engine()).restoreDeferred(source.node, last.key) : undefined;
    const preview = source && (await (await engine()).view(source.node, { large: true, part, port: source.port }));
    const result = last && {
      key: last.key,
      port: last.port,
      map: preview?.type === 'image' ? preview.part : undefined,
    };
    return { queryKey, preview: preview && { ...preview, window, result } };
  }, [queryKey, id, part, port, restores]);
  // A group or a bypassed node may map to another output than the one that its thumbnail shows.
  const isProxy = locate(id)?.node !== id;
  const needed = shown && (port || part || isProxy || always || isScaledDown(shown.preview));
  const large = useWorkerQuery(needed ? query : undefined, shown, timeShare);
  return (large?.queryKey === queryKey && large.preview) || (fallback ? shown?.preview : undefined);
}

/** The image that is wired into a node's first input. */
export function useInputPreview(node: GraphNode): (ImagePreview & LargePreview) | undefined {
  const source = firstSourceOf(node, useCatalog().get(node.type));
  const preview = useLargePreview(source?.node ?? '', { port: source?.port === 'image' ? undefined : source?.port });
  return preview?.type === 'image' ? preview : undefined;
}
