import { isLink, viewOf } from '../../graph-runtime/document/link.ts';

/** A phone, upright or on its side. */
const PHONE = '(width < 640px), (pointer: coarse) and (height < 480px)';

export function isFramed(): boolean {
  return window !== window.top;
}

/** Whether the page's address asks for the embedded view. A link that does not say gets it in a frame and on a phone. */
export function opensEmbedded(): boolean {
  const view = viewOf(location.href);
  return view ? view === 'embed' : isLink(location.hash) && (isFramed() || matchMedia(PHONE).matches);
}
