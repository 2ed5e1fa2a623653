// The files of a drop, with those inside any dropped folders.
import { InputError } from '../../ops/errors.ts';

/** Nobody means to drop a folder of more files than this. */
const MAX_FILES = 2000;

/** A file from a folder has its path, which starts with that folder's name. */
export function pathOf(file: File): string {
  return file.webkitRelativePath || file.name;
}

async function collect(entry: FileSystemEntry, files: File[]): Promise<void> {
  if (files.length >= MAX_FILES) throw new InputError(`It holds more than ${MAX_FILES} files.`);
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return void files.push(new File([file], entry.fullPath.replace(/^\//, '')));
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  // A reader gives the entries in batches, and an empty one at the end.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return;
    for (const inner of batch.filter(({ name }) => !name.startsWith('.'))) await collect(inner, files);
  }
}

/** Call it during the drop event, after which the items are gone. */
export async function droppedFiles({ items, files: plain }: DataTransfer): Promise<File[]> {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some(({ isDirectory }) => isDirectory)) return [...plain];
  const files: File[] = [];
  for (const entry of entries) await collect(entry, files);
  if (files.length === 0) throw new InputError('The folder is empty.');
  return files;
}
