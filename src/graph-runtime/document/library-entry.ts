// The user's own presets and nodes. Each is stored as an ordinary document, so whatever copies documents copies them whole.
import { fromUint8Array, isValid, toUint8Array } from 'js-base64';
import { groupsByType } from '../groups/definitions.ts';
import type { GraphDocument, GraphNode, Group } from './schema.ts';

export type EntryKind = 'preset' | 'node';

export interface LibraryEntry {
  kind: EntryKind;
  /** For a node: one group node and the groups that it needs. Its group has the document's title. */
  document: GraphDocument;
  /** A JPEG file. */
  thumbnail?: Uint8Array;
}

export const MAX_TITLE_LENGTH = 80;
export const MAX_THUMBNAIL_BYTES = 500_000;

export function isThumbnail(bytes: Uint8Array): boolean {
  return bytes.length <= MAX_THUMBNAIL_BYTES && bytes[0] === 0xff && bytes[1] === 0xd8;
}

/** Titles that look the same are the same text. */
export function normalTitle(text: string): string {
  return text
    .normalize()
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
}

export function withoutNumber(title: string): string {
  return title.replace(/(?<=.) \(\d+\)$/, '');
}

/** `title`, `title (2)`, `title (3)`… */
export function* numberedTitles(title: string): Generator<string, never> {
  yield title;
  for (let n = 2; ; n++) yield `${withoutNumber(title)} (${n})`;
}

export function freeTitle(title: string, taken: ReadonlySet<string>): string {
  const titles = numberedTitles(title);
  for (;;) {
    const { value } = titles.next();
    if (!taken.has(value)) return value;
  }
}

/** The group of a document that is one group node and nothing else. */
export function soleGroup(document: GraphDocument): Group | undefined {
  return document.nodes.length === 1 ? groupsByType(document).get(document.nodes[0].type) : undefined;
}

export function withTitle(document: GraphDocument, title: string): GraphDocument {
  const sole = soleGroup(document);
  return {
    ...document,
    title,
    groups: document.groups?.map((group) => (group === sole ? { ...group, title } : group)),
  };
}

export function descriptionOf({ document }: LibraryEntry): string {
  return (soleGroup(document) ?? document).description;
}

function withoutThumbnail(node: GraphNode): GraphNode {
  const copy = { ...node };
  delete copy.thumbnail;
  return copy;
}

/** A document that is one group node is a node, and any other is a preset. */
export function entryOf(stored: GraphDocument): LibraryEntry {
  const data = stored.nodes.at(0)?.thumbnail;
  const bytes = typeof data === 'string' && isValid(data) ? toUint8Array(data) : undefined;
  return {
    kind: soleGroup(stored) ? 'node' : 'preset',
    document: withTitle({ ...stored, nodes: stored.nodes.map(withoutThumbnail) }, stored.title),
    thumbnail: bytes && isThumbnail(bytes) ? bytes : undefined,
  };
}

/** The thumbnail goes in base64 on the first node: a node's unknown fields are loaded and saved unchanged. */
export function storedForm({ document, thumbnail }: LibraryEntry): GraphDocument {
  const nodes = document.nodes.map((node, i) =>
    i === 0 && thumbnail ? { ...node, thumbnail: fromUint8Array(thumbnail) } : node,
  );
  return { ...document, nodes };
}
