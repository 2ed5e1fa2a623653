// Splits the names of a set's files into the set's name and each file's role.
import { type Term, TERMS } from './roles.ts';

const IMAGE_ENDING = /\.(png|jpe?g|jfif|webp|avif|gif|tiff?|bmp|tga|exr|hdr|pic|p[bgpn]m)$/i;
const RESOLUTION = String.raw`\d{1,2}k|\d{3,5}x\d{3,5}|\d{3,5}px|hires|lores`;
const FORMAT = String.raw`png|jpe?g|tiff?|tga|exr|webp|\d{1,2}[ _-]?bits?`;
/** What may follow a role: resolution, format, version, UDIM or other number, and colour space. */
const SUFFIXES = [
  RESOLUTION,
  FORMAT,
  String.raw`(?:v|ver|var|lod|udim)[ _-]?\d+`,
  String.raw`\d+`,
  'map|tex|texture|copy|final|srgb|linear|raw|acescg|utility|noncolor|unity|unreal|godot',
  // Poliigon names its workflow last, as in Brick_COL_2K_METALNESS.
  String.raw`(?<=\dk[\W_]+)(?:metalness|specular)`,
].map((suffix) => new RegExp(`(?:${suffix})$`, 'i'));
const SEPARATORS = /[^\p{L}\p{N}]+/gu;
const LAST_SEPARATORS = /[^\p{L}\p{N}]+$/u;
/** Words that differ between the files of one set. */
const VARIANT = new RegExp(`^(?:${RESOLUTION}|${FORMAT}|256|512|1024|2048|4096|8192)$`, 'i');
const PLAIN_FOLDER = /^(textures?|tex|maps?|images?|source|regular|previews?|thumbs?|thumbnails?|renders?)$/;
const PREVIEW = /(^|[^a-z])(previews?|thumbs?|thumbnails?)([^a-z]|$)/i;
/** A word of this length is found even where nothing marks its start, as in "rocknormal". */
const UNMISTAKABLE = 6;
/** A suffix is looked for in this many characters at the end of a name. */
const MAX_TAIL = 64;
/** Of a longer path, only the end is read. */
const MAX_PATH = 400;

export interface FileName {
  /** Equal for the files of one set. */
  key: string;
  /** The set's name, as the file or its folder spells it. It may be empty. */
  set: string;
  /** None if the name gives no role. */
  term?: Term;
}

export function hasImageEnding(path: string): boolean {
  return IMAGE_ENDING.test(path);
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

function wordsOf(text: string): string[] {
  return text.split(SEPARATORS).filter((word) => word !== '' && !VARIANT.test(word));
}

/** The name, and what is left of it as suffix after suffix is removed. */
function withoutSuffixes(name: string): Set<string> {
  const forms = new Set([name.replace(LAST_SEPARATORS, '')]);
  for (const form of forms) {
    if (name.length - form.length > MAX_TAIL) continue;
    for (const suffix of SUFFIXES) forms.add(form.replace(suffix, '').replace(LAST_SEPARATORS, ''));
  }
  return forms;
}

function startsWord(name: string, at: number, word: string): boolean {
  if (at === 0 || !/[\p{L}\p{N}]/u.test(name[at - 1])) return true;
  if (word.length === 1) return false;
  return word.length >= UNMISTAKABLE || /^(\d.|\p{Ll}\p{Lu})$/u.test(name.slice(at - 1, at + 1));
}

/** Every way to read a path, the likeliest first. The last has no role. */
function readingsOf(path: string): FileName[] {
  const name = baseName(path).replace(IMAGE_ENDING, '');
  const folders = path
    .split('/')
    .slice(0, -1)
    .filter((folder) => {
      const plain = wordsOf(folder).join('').toLowerCase();
      return plain !== '' && !PLAIN_FOLDER.test(plain) && !TERMS.get(plain)?.technical;
    });
  const reading = (stem: string, term?: Term): FileName => {
    const words = wordsOf(stem.replace(/^tx?_/i, ''));
    const key = [...folders.map(wordsOf), words].map((part) => part.join('').toLowerCase()).join('/');
    const set = stem
      .replace(/^tx?_/i, '')
      .replace(new RegExp(`([^\\p{L}\\p{N}]+(${RESOLUTION}|${FORMAT}))*[^\\p{L}\\p{N}]*$`, 'iu'), '');
    return { key, set: words.length > 0 ? set : (folders.at(-1) ?? ''), term };
  };
  const readings: FileName[] = [];
  for (const form of withoutSuffixes(name)) {
    for (let at = Math.max(0, form.length - MAX_TAIL); at < form.length; at++) {
      const term = TERMS.get(form.slice(at).replace(SEPARATORS, '').toLowerCase());
      if (term && /\p{L}/u.test(form[at]) && startsWord(form, at, term.word))
        readings.push(reading(form.slice(0, at), term));
    }
  }
  // Some sets have a folder for each kind of map.
  const folderTerm = TERMS.get(
    wordsOf(path.split('/').at(-2) ?? '')
      .join('')
      .toLowerCase(),
  );
  return [...readings, ...(folderTerm?.technical ? [reading(name, folderTerm)] : []), reading(name)];
}

/**
 * A name can often be read in several ways: rusty_metal_rough is the roughness of "rusty_metal", or a packed map of
 * "rusty". The reading wins whose set has the most roles among all the files.
 */
export function readFileNames(paths: readonly string[]): FileName[] {
  const all = paths.map((path) => readingsOf(path.slice(-MAX_PATH)));
  const roles = new Map<string, Set<string | undefined>>();
  for (const { key, term } of all.flat()) roles.set(key, (roles.get(key) ?? new Set()).add(term?.role));
  const support = ({ key, term }: FileName): number => {
    const count = roles.get(key)?.size ?? 0;
    // Metal014.png is a preview beside Metal014_Color.png, but x_nor_1k.png no preview beside x_nor_gl_1k.png.
    return term ? count : count - 0.5;
  };
  return all.map((readings, i) => {
    const best = readings.reduce((best, other) => (support(other) > support(best) ? other : best));
    const isPreview = !best.term?.technical && (roles.get(best.key)?.size ?? 0) < 2 && PREVIEW.test(paths[i]);
    return isPreview ? { ...best, term: TERMS.get('preview') } : best;
  });
}

/** Whether files that came together are the maps of a material, and not several photos. */
export function namesASet(paths: readonly string[]): boolean {
  const images = paths.filter(hasImageEnding);
  const names = readFileNames(images);
  const groups = new Map<string, FileName[]>();
  for (const name of names) groups.set(name.key, [...(groups.get(name.key) ?? []), name]);
  return [...groups].some(([key, members]) => {
    const terms = members.flatMap(({ term }) => (term && term.role !== 'preview' && term.role !== 'other' ? term : []));
    const roles = new Set(terms.map(({ role }) => role));
    const count = roles.size + Number(members.some(({ term }) => !term));
    if (count < 2) return false;
    if (terms.some(({ technical }) => technical)) return true;
    const words = new Set(terms.filter(({ word }) => word.length > 1).map(({ role }) => role));
    if (words.has('colour') && words.size > 1) return true;
    // Photos may be lettered a, b, c…, but a series that reaches n has letters that are no role.
    const unreal = images.some((path, i) => names[i].key === key && /^tx?_/i.test(baseName(path)));
    return unreal || (roles.has('normal') && members.length > 0.8 * names.length);
  });
}
