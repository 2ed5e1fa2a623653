// Reads the items of an AVIF: its pictures, their tiles and alpha planes, and metadata.
import { textAt } from '../bytes.ts';
import { cutOff, damaged, unsupported } from '../refusals.ts';
import { type Box, boxesOf, fieldReader } from './boxes.ts';

export interface Item {
  id: number;
  type: string;
  hidden: boolean;
  named: boolean;
  extents: Uint8Array[];
  properties: { box: Box; essential: boolean }[];
}

export interface Reference {
  type: string;
  from: number;
  to: number[];
}

export interface Items {
  primary: number;
  items: Map<number, Item>;
  references: Reference[];
}

/** The version and flags that start a "full box". */
const FULL = 4;

/** Ids and counts take 2 bytes, or 4 from version `wideFrom` of their box. */
function idBytes(content: Uint8Array, wideFrom = 1): number {
  return content[0] < wideFrom ? 2 : 4;
}

function readExtents(iloc: Uint8Array, items: Map<number, Item>, sources: (Uint8Array | undefined)[]): void {
  const next = fieldReader(iloc, FULL);
  const sizes = next(2);
  const [offsetBytes, lengthBytes, baseBytes, indexBytes] = [12, 8, 4, 0].map((shift) => (sizes >> shift) & 15);
  for (let left = next(idBytes(iloc, 2)); left > 0; left--) {
    const item = items.get(next(idBytes(iloc, 2)));
    const source = sources.at(iloc[0] > 0 ? next(2) & 15 : 0);
    if (next(2) !== 0 || !source) throw unsupported('AVIF', 'data in another file or item');
    const base = next(baseBytes);
    const count = next(2);
    if (count > 1 && lengthBytes === 0) throw damaged('AVIF', 'its extents have no lengths');
    for (let i = 0; i < count; i++) {
      if (iloc[0] > 0) next(indexBytes);
      const start = base + next(offsetBytes);
      const end = start + (next(lengthBytes) || source.length - start);
      if (end > source.length) throw cutOff('AVIF');
      item?.extents.push(source.subarray(start, end));
    }
  }
}

function readProperties(iprp: Uint8Array, items: Map<number, Item>): void {
  const boxes = boxesOf(iprp);
  const all = boxes.filter(({ type }) => type === 'ipco').flatMap(({ content }) => boxesOf(content));
  for (const { content } of boxes.filter(({ type }) => type === 'ipma')) {
    const next = fieldReader(content, FULL);
    const bits = content[3] & 1 ? 15 : 7;
    for (let left = next(4); left > 0; left--) {
      const item = items.get(next(idBytes(content)));
      for (let count = next(1); count > 0; count--) {
        const entry = next((bits + 1) / 8);
        const index = entry % 2 ** bits;
        if (index > all.length) throw damaged('AVIF', 'a property is missing');
        if (index > 0) item?.properties.push({ box: all[index - 1], essential: entry >> bits === 1 });
      }
    }
  }
}

function readReferences(iref: Uint8Array): Reference[] {
  return boxesOf(iref.subarray(FULL)).map(({ type, content }) => {
    const next = fieldReader(content);
    const from = next(idBytes(iref));
    return { type, from, to: Array.from({ length: next(2) }, () => next(idBytes(iref))) };
  });
}

/** `boxes` are those inside the file's `meta` box. */
export function readItems(file: Uint8Array, boxes: Box[]): Items {
  const find = (name: string): Uint8Array | undefined => boxes.find(({ type }) => type === name)?.content;
  const [pitm, iinf, iloc, iprp, iref] = ['pitm', 'iinf', 'iloc', 'iprp', 'iref'].map(find);
  if (!pitm || !iinf || !iloc || !iprp) throw damaged('AVIF', 'it holds no still picture');
  const items = new Map<number, Item>();
  for (const { content } of boxesOf(iinf.subarray(FULL + idBytes(iinf)))) {
    const id = fieldReader(content, FULL)(idBytes(content, 3));
    const typeAt = FULL + idBytes(content, 3) + 2;
    const type = textAt(content, typeAt, 4);
    const named = content[typeAt + 4] > 0;
    items.set(id, { id, type, hidden: (content[3] & 1) === 1, named, extents: [], properties: [] });
  }
  readExtents(iloc, items, [file, find('idat')]);
  readProperties(iprp, items);
  return { primary: fieldReader(pitm, FULL)(idBytes(pitm)), items, references: iref ? readReferences(iref) : [] };
}
