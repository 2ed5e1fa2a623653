// An AVIF is rebuilt from its primary picture, with that picture's tiles and alpha.
import { bigEndian, concat, latin1, textAt, totalLength } from '../bytes.ts';
import { damaged, unsupported } from '../refusals.ts';
import { type Item, type Items, readItems, type Reference } from './avif-items.ts';
import { box, boxesOf } from './boxes.ts';

/** Descriptions, dates, alternative text and vendors' own. */
const TEXT_PROPERTIES = ['udes', 'crtt', 'mdft', 'altt', 'uuid', 'free', 'skip'];
const STRUCTURE = ['ftyp', 'meta', 'mdat', 'hdlr', 'pitm', 'iloc', 'iinf', 'iref', 'iprp', 'idat'];
const VERSION_0 = new Uint8Array(4);
const HANDLER_NAME_AT = 24;
const MAX_ITEMS = 4096;

function isAlpha(item: Item | undefined): boolean {
  return (item?.properties ?? []).some(
    ({ box: { type, content } }) => type === 'auxC' && /:alpha|auxid:1/.test(textAt(content, 4, 64)),
  );
}

function neededItems({ primary, items, references }: Items): Item[] {
  const ids = new Set([primary]);
  // A Set's iterator also visits what is added meanwhile.
  for (const id of ids) {
    for (const { type, from, to } of references) {
      if (type === 'dimg' && from === id) to.forEach((tile) => ids.add(tile));
      if (type === 'auxl' && to.includes(id) && isAlpha(items.get(from))) ids.add(from);
    }
    if (ids.size > MAX_ITEMS) throw unsupported('AVIF', `more than ${MAX_ITEMS} tiles`);
  }
  const needed = [...items.values()].filter(({ id }) => ids.has(id));
  if (needed.length < ids.size) throw damaged('AVIF', 'a part of its picture is missing');
  return needed;
}

/** Items are numbered from 1 in the order given, and their data follows in that order from `dataStart`. */
function metaBox(items: Item[], primary: number, references: Reference[], dataStart: number): Uint8Array {
  const short = (value: number): Uint8Array => bigEndian(value, 2);
  const numbers = new Map(items.map(({ id }, i) => [id, i + 1]));
  const idOf = (id: number): Uint8Array => short(numbers.get(id) ?? 0);
  const properties = [...new Set(items.flatMap((item) => item.properties.map((property) => property.box)))];
  const indices = new Map(properties.map((property, i) => [property, i + 1]));
  let at = dataStart;
  const locations = items.flatMap(({ id, extents }) => {
    const length = totalLength(extents);
    at += length;
    return [idOf(id), short(0), short(1), bigEndian(at - length, 4), bigEndian(length, 4)];
  });
  const entries = items.map(({ id, type, hidden }) =>
    box('infe', [Uint8Array.of(2, 0, 0, Number(hidden)), idOf(id), short(0), latin1(`${type}\0`)]),
  );
  const links = references.map(({ type, from, to }) => box(type, [idOf(from), short(to.length), ...to.map(idOf)]));
  const indexBytes = properties.length > 127 ? 2 : 1;
  const associations = items.flatMap((item) => [
    idOf(item.id),
    Uint8Array.of(item.properties.length),
    ...item.properties.map((property) =>
      bigEndian((indices.get(property.box) ?? 0) + (property.essential ? 256 ** indexBytes / 2 : 0), indexBytes),
    ),
  ]);
  return box('meta', [
    VERSION_0,
    box('hdlr', [new Uint8Array(8), latin1('pict'), new Uint8Array(13)]),
    box('pitm', [VERSION_0, idOf(primary)]),
    box('iloc', [VERSION_0, Uint8Array.of(0x44, 0), short(items.length), ...locations]),
    box('iinf', [VERSION_0, short(items.length), ...entries]),
    links.length > 0 ? box('iref', [VERSION_0, ...links]) : new Uint8Array(),
    box('iprp', [
      box(
        'ipco',
        properties.map(({ type, content }) => box(type, [content])),
      ),
      box('ipma', [bigEndian(indexBytes - 1, 4), bigEndian(items.length, 4), ...associations]),
    ]),
  ]);
}

export function stripAvif(bytes: Uint8Array): Uint8Array {
  const outer = boxesOf(bytes, true);
  const inner = boxesOf(outer.find(({ type }) => type === 'meta')?.content.subarray(4) ?? new Uint8Array());
  const all = readItems(bytes, inner);
  const needed = neededItems(all);
  const ids = new Set(needed.map(({ id }) => id));
  const references = all.references
    .map((reference) => ({ ...reference, to: reference.to.filter((id) => ids.has(id)) }))
    .filter(({ from, to }) => ids.has(from) && to.length > 0);
  const items = needed.map((item) => ({
    ...item,
    properties: item.properties.filter((property) => !TEXT_PROPERTIES.includes(property.box.type)),
  }));
  const data = items.flatMap(({ extents }) => extents);
  // Tiles may share their data, but not without bound.
  if (totalLength(data) > bytes.length + 2 ** 24) throw damaged('AVIF', 'its parts overlap');
  const brands = box('ftyp', [latin1('avif\0\0\0\0avifmif1miaf')]);
  const dataStart = brands.length + metaBox(items, all.primary, references, 0).length + 8;
  const isBare =
    bytes.length <= dataStart + totalLength(data) + 32 &&
    totalLength(outer.filter(({ type }) => type === 'mdat').map(({ content }) => content)) <= totalLength(data) &&
    bytes.length === outer.reduce((sum, { content }) => sum + 8 + content.length, 0) &&
    needed.length === all.items.size &&
    needed.every(({ named, properties }, i) => !named && properties.length === items[i].properties.length) &&
    [...outer, ...inner].every(
      ({ type, content }) => STRUCTURE.includes(type) && !(type === 'hdlr' && content[HANDLER_NAME_AT] > 0),
    );
  return isBare ? bytes : concat([brands, metaBox(items, all.primary, references, dataStart), box('mdat', data)]);
}
