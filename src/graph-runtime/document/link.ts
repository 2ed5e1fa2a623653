// A link holds a whole document in its fragment, which a browser sends to no server: zlib, in URL-safe base64.
import { fromUint8Array, isValid, toUint8Array } from 'js-base64';
import { DocumentError } from './errors.ts';
import { pack, unpack } from './packing.ts';

const MARK = '#graph=';

export function isLink(text: string): boolean {
  return /^[^\s"{#]*#graph=/.test(text);
}

export function linkTo(address: string, text: string): string {
  const data = fromUint8Array(pack(JSON.stringify(JSON.parse(text)), 9), true);
  return address.split('#')[0] + MARK + data;
}

export function readLink(link: string): string {
  // Drops line breaks added by mail programs, and trailing punctuation.
  const data = link.slice(link.indexOf(MARK) + MARK.length).replace(/%0[AD]|%20|[\s.)>]/gi, '');
  const bytes = isValid(data) ? toUint8Array(data) : undefined;
  if (!bytes?.length) throw new DocumentError('The graph inside this link is damaged or cut off.');
  return unpack(bytes, 'link');
}

/** How a link asks to be shown: `embed` is the picture with its controls. It is in the query, which older versions ignore. */
export type LinkView = 'embed' | 'editor';

export function viewOf(link: string): LinkView | undefined {
  const view = new URL(link).searchParams.get('view');
  return view === 'embed' || view === 'editor' ? view : undefined;
}

/** Without a `view`, the link leaves the choice to the device. */
export function withView(link: string, view?: LinkView): string {
  const url = new URL(link);
  if (view) url.searchParams.set('view', view);
  else url.searchParams.delete('view');
  return url.href;
}
