// The first picture of a new texture: the same graph on a much smaller copy of the photo, which is not straightened.
import { create } from 'zustand';
import { controlValue } from '../../graph-runtime/document/controls.ts';
import { computesDifferently, setControl, setParam } from '../../graph-runtime/document/edit.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import type { Preview } from '../../nodes/wire-types/registry.ts';
import type { Size } from '../../ops/image/bitmap.ts';
import { useDocument } from '../documents/document.ts';
import { engine } from '../engine/engine.ts';
import { controlNamed, TEXTURE_NODES } from './texture-graph.ts';

const SIDE = 96;
/** A photo reduced below this side is too small to take patches from. */
const MIN_PHOTO_SIDE = 16;

const useLatestDraft = create<{ document?: GraphDocument; previews?: Record<string, Preview | undefined> }>(() => ({}));

/** `document` has one photo, a square size and an automatic scale, as the preset does. */
export async function makeDraft(document: GraphDocument, photo: Size): Promise<void> {
  const [size, straighten] = ['size', 'straighten'].map((name) => controlNamed(document, name));
  const side = size && controlValue(document.nodes, size);
  if (!size || !straighten || typeof side !== 'number') return;
  const shorter = Math.min(photo.width, photo.height);
  const zoom = (SIDE / side) * Math.min(1, side / shorter);
  if (zoom * shorter < MIN_PHOTO_SIDE) return;
  // Reducing with `maxSize` is faster than resizing afterwards.
  const largest = Math.round(zoom * Math.max(photo.width, photo.height));
  const reduced = setParam(document, TEXTURE_NODES.photo, 'maxSize', largest);
  const draft = setControl(setControl(reduced, size, SIDE), straighten, false);
  let previews = {};
  // The reduced photo is the first step of the draft, so showing it first computes nothing extra.
  for (const id of [TEXTURE_NODES.photo, TEXTURE_NODES.coarse]) {
    const preview = await (await engine()).previewIn(draft, id);
    if (!preview) return;
    previews = { ...previews, [id]: preview };
    useLatestDraft.setState({ document, previews });
  }
}

/** The draft's preview of the photo or the coarse result. Undefined once the document has changed. */
export function useDraft(id: string): Preview | undefined {
  const now = useDocument((state) => state.document);
  return useLatestDraft(({ document, previews }) =>
    document && !computesDifferently(document, now) ? previews?.[id] : undefined,
  );
}
