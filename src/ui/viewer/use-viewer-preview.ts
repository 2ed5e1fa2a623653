import { own } from '../../graph-runtime/node-api/spec.ts';
import { useCatalog } from '../documents/scope.ts';
import { useResults } from '../engine/results.ts';
import { useGraphNode } from '../graph/nodes.ts';
import { valueViewOf } from '../value-views/registry.ts';
import { type LargePreview, useLargePreview } from './use-large-preview.ts';

/** `useLargePreview` for a value of any type, with the options that its value view declares. */
export function useViewerPreview(id: string, port?: string, part?: string): LargePreview | undefined {
  const thumbnailType = useResults(({ previews }) => previews.get(id)?.preview.type);
  const spec = useCatalog().get(useGraphNode(id)?.type ?? '');
  const portType = port && spec && own(spec.outputs, port)?.type;
  return useLargePreview(id, {
    port,
    part,
    always: valueViewOf(thumbnailType)?.alwaysLarge,
    timeShare: valueViewOf(portType)?.timeShare,
  });
}
