import { DocumentError } from '../graph-runtime/document/errors.ts';
import { messageOf } from '../graph-runtime/node-api/errors.ts';
import { InputError } from '../ops/errors.ts';

export function isBadInput(error: unknown): boolean {
  return error instanceof InputError || error instanceof DocumentError;
}

const REASONS = new Map([
  ['ENOENT', 'there is no such file or folder'],
  ['EISDIR', 'it is a folder'],
  ['ENOTDIR', 'a part of the path is not a folder'],
  ['EEXIST', 'a file of that name is in the way'],
  ['EACCES', 'permission is denied'],
  ['EPERM', 'it is not permitted, or another program has the file open'],
  ['EBUSY', 'another program has the file open'],
  ['ENOSPC', 'the disk is full'],
  ['EDQUOT', 'the disk quota is used up'],
  ['EFBIG', 'the disk takes no file this large'],
  ['EROFS', 'the disk is read-only'],
]);

export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

/** Runs a step on a user's file; if it fails, the message starts with `what` and says why in plain words. */
export async function attempt<T>(what: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const reason = REASONS.get(codeOf(error) ?? '');
    throw new InputError(`${what}: ${reason ? `${reason}.` : messageOf(error)}`, { cause: error });
  }
}
