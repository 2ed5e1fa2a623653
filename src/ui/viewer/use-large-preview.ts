import { useCallback } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import type { ImagePreview } from '../../nodes/wire-types/image/index.ts';
import type { Preview } from '../../nodes/wire-types/registry.ts';
import { locate, useCatalog } from '../documents/scope.ts';
import { engine } from '../engine/engine.ts';
import { lastResult, useResults } from '../engine/results.ts';
import { useAnswer } from '../engine/use-worker-query.ts';
import { firstSourceOf } from '../graph/nodes.ts';

/** An output in the worker's cache. */
export interface ResultRef {
  key: string;
  port: string;
}

/** With a `result`, the viewer can ask for more detail than the picture holds. */
export type LargePreview = Preview & { result?: ResultRef };

function needsMore(preview: Preview): boolean {
  return (
    preview.type === 'features' ||
    preview.type === 'frames' ||
    preview.type === 'model' ||
    ('width' in preview && (preview.picture.width < preview.width || preview.picture.height < preview.height))
  );
}

/**
 * A node's preview for the viewer, or that of another `port`. Until it arrives, or if the value has left the cache, the
 * small one may stand in.
 */
export function useLargePreview(id: string, part?: string, port?: string, standIn = true): LargePreview | undefined {
  const shown = useResults(({ previews }) => previews.get(id));
  const subject = [id, port, shown?.key].join();
  const ask = useCallback(async () => {
    const source = locate(id, port);
    const last = lastResult(id, port);
    const preview = source && (await (await engine()).view(source.node, { large: true, part, port: source.port }));
    return { subject, preview: preview && { ...preview, result: last && { key: last.key, port: last.port } } };
  }, [subject, id, part, port]);
  // A group or a bypassed node may stand for another output than the one that its small preview shows.
  const standsIn = locate(id)?.node !== id;
  // Showing a model means running it, which would slow its training.
  const share = port === 'model' ? 0.15 : 1;
  const large = useAnswer(shown && (port || standsIn || needsMore(shown.preview)) ? ask : undefined, shown, share);
  return (large?.subject === subject && large.preview) || (standIn ? shown?.preview : undefined);
}

/** The image that is wired into a node's first input. */
export function useInputPreview(node: GraphNode): (ImagePreview & LargePreview) | undefined {
  const source = firstSourceOf(node, useCatalog().get(node.type));
  const preview = useLargePreview(source?.node ?? '', undefined, source?.port === 'image' ? undefined : source?.port);
  return preview?.type === 'image' ? preview : undefined;
}
