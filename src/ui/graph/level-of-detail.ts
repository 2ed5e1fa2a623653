// The time that a frame takes grows with all that is painted, so nodes that are tiny or out of view show less.
import type { Viewport } from '@xyflow/react';

/** Below this zoom no setting can be read. */
const FAR = 0.3;

const watcher = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) target.toggleAttribute('data-away', !isIntersecting);
});

export function watchInView(node: HTMLElement): () => void {
  watcher.observe(node);
  return () => watcher.unobserve(node);
}

export function followZoom({ zoom }: Viewport): void {
  document.querySelector('.graph')?.toggleAttribute('data-far', zoom < FAR);
}

/** A sheet over the canvas spares the browser looking for what is under the pointer. */
export function markDragging(dragging: boolean): void {
  document.querySelector('.graph')?.toggleAttribute('data-dragging', dragging);
}
