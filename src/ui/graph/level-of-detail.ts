// The time that a frame takes grows with all that is painted, so nodes that are tiny or out of view show less.
import type { Viewport } from '@xyflow/react';

/** Below this zoom no setting can be read. */
const LOW_DETAIL_ZOOM = 0.3;

const observer = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) target.toggleAttribute('data-away', !isIntersecting);
});

export function observeVisibility(node: HTMLElement): () => void {
  observer.observe(node);
  return () => observer.unobserve(node);
}

export function updateDetailLevel({ zoom }: Viewport): void {
  document.querySelector('.graph')?.toggleAttribute('data-far', zoom < LOW_DETAIL_ZOOM);
}

/** A sheet over the canvas spares the browser looking for what is under the pointer. */
export function markDragging(dragging: boolean): void {
  document.querySelector('.graph')?.toggleAttribute('data-dragging', dragging);
}
