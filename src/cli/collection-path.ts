// The argument ZIP:NAME. Both parts may hold colons: a drive letter, or a title such as "Gram: two layers".
import { statSync } from 'node:fs';

export interface CollectionPath {
  zip: string;
  name: string;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/**
 * Splits at the first colon that follows a file. A lone letter is a drive. Without such a file it splits after ".zip", so
 * that the error names the file that is missing. Undefined if the whole text is a file, or has no such form.
 */
export function splitCollectionPath(text: string, exists = isFile): CollectionPath | undefined {
  if (exists(text)) return undefined;
  const splits = [...text.matchAll(/(?<!^[a-z]):/gi)].map(({ index }) => ({
    zip: text.slice(0, index),
    name: text.slice(index + 1),
  }));
  const zips = splits.filter(({ zip }) => /\.zip$/i.test(zip));
  return [...zips, ...splits].find(({ zip }) => exists(zip)) ?? zips.at(0);
}
