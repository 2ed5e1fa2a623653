// Rendering time grows with the number of painted elements, so nodes that are tiny or off screen hide their details.
import type { Viewport } from '@xyflow/react';

/** Below this zoom, parameter fields are too small to read. */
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

/** During a drag an overlay covers the canvas, so the browser does not hit-test every node. */
export function markDragging(dragging: boolean): void {
  document.querySelector('.graph')?.toggleAttribute('data-dragging', dragging);
}
