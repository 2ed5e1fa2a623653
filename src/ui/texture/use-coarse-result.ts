import { controlValue } from '../../graph-runtime/document/controls.ts';
import { sidesOf } from '../../graph-runtime/node-api/params.ts';
import type { ImagePreview } from '../../nodes/wire-types/image/index.ts';
import type { Size } from '../../ops/image/bitmap.ts';
import { useScope } from '../documents/scope.ts';
import { useDraft } from './draft.ts';
import { controlNamed, TEXTURE_NODES } from './texture-graph.ts';
import { useCurrentPreview, useUpToDate } from './use-current.ts';

function useRequestedSize(): Size | undefined {
  const { graph } = useScope();
  const control = controlNamed(graph, 'size');
  const value = control && controlValue(graph.nodes, control);
  const [width, height] = sidesOf(value) ?? [value, value];
  return typeof width === 'number' && typeof height === 'number' ? { width, height } : undefined;
}

/** The coarse result at the size of the finished one, until that is there. */
export function useCoarseResult(): ImagePreview | undefined {
  const ready = useUpToDate(TEXTURE_NODES.result);
  const size = useRequestedSize();
  const reduced = useCurrentPreview(TEXTURE_NODES.coarse);
  const first = useDraft(TEXTURE_NODES.coarse);
  // A live preview is incomplete, so the draft is preferred to it.
  const draft = reduced?.live === false ? reduced.preview : (first ?? reduced?.preview);
  return !ready && draft?.type === 'image' ? { ...draft, ...size } : undefined;
}
