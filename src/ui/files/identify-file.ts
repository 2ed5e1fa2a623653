import { isPng, readEmbeddedText } from '../../graph-runtime/document/png-chunk.ts';
import { attempt } from '../shell/notify.ts';

export type AssetKind = 'image' | 'model';

/** A file that the user dropped, pasted or chose. */
export interface IncomingFile {
  name: string;
  bytes: Uint8Array;
}

/** A file that cannot be read, such as a folder, gets a notice and is left out. */
export function readFiles(files: File[]): Promise<IncomingFile[]> {
  return mapFiles(files, async (file) => ({ name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) }));
}

/** Converts files one at a time. Each that fails gets a notice and is left out. */
export async function mapFiles<F extends { name: string }, T>(
  files: F[],
  convert: (file: F) => Promise<T>,
): Promise<T[]> {
  const results: T[] = [];
  for (const file of files)
    await attempt(`${file.name} could not be used`, async () => results.push(await convert(file)));
  return results;
}

export function isZip({ name, bytes }: IncomingFile): boolean {
  return /\.zip$/i.test(name) || new TextDecoder().decode(bytes.subarray(0, 4)) === 'PK\x03\x04';
}

/** Anything but JSON counts as an image. Its format is checked when it is loaded. */
export function kindOf({ name, bytes }: IncomingFile): AssetKind | 'document' {
  if (!/\.json$/i.test(name)) return 'image';
  // Without the zero bytes, UTF-16 text matches too.
  const text = new TextDecoder().decode(bytes).replaceAll('\0', '');
  return /"format"\s*:\s*"texloom-model"|"model_names"\s*:/.test(text) ? 'model' : 'document';
}

export function hasEmbeddedGraph({ name, bytes }: IncomingFile): boolean {
  try {
    return /\.png$/i.test(name) && isPng(bytes) && readEmbeddedText(bytes) !== undefined;
  } catch {
    // A PNG with a damaged graph can still be used as an image.
    return false;
  }
}
