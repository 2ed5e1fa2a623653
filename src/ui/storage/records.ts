// Reads an IndexedDB store record by record, because `getAll` fails as a whole when one record is damaged.
import { del, get, promisifyRequest, type UseStore } from 'idb-keyval';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';

/** Stored work that could not be read. */
export interface Unreadable {
  /** The start of a sentence, such as `The document "Wall"`. */
  name: string;
  cause: string;
  /** What is left of its text. */
  text?: string;
  /** Absent for a whole store. */
  remove?: () => Promise<void>;
}

export interface Listing<T> {
  records: T[];
  unreadable: Unreadable[];
}

interface RecordKind<T> {
  /** Names the whole list in messages. */
  listName: string;
  range?: IDBKeyRange;
  nameOf: (key: string) => string;
  /** Undefined for a value of the wrong shape. */
  parse: (value: unknown, key: string) => T | undefined;
  /** For a record that has others belonging to it. */
  remove?: (key: string) => Promise<void>;
}

export const DAMAGED = 'Its record is damaged.';

export function describeUnreadable({ name, cause }: Unreadable): string {
  return `${name} could not be read: ${cause.replace(/\.?$/, '.')}`;
}

/** Never rejects: each failure is in `unreadable`. */
export async function listRecords<T>(store: UseStore, kind: RecordKind<T>): Promise<Listing<T>> {
  const read = async (key: string): Promise<Listing<T>> => {
    const failed = (cause: string, text?: string): Listing<T> => ({
      records: [],
      unreadable: [{ name: kind.nameOf(key), cause, text, remove: () => kind.remove?.(key) ?? del(key, store) }],
    });
    try {
      const value = await get<unknown>(key, store);
      // Another tab has deleted it since the keys were read.
      if (value === undefined) return { records: [], unreadable: [] };
      const record = kind.parse(value, key);
      return record === undefined ? failed(DAMAGED, JSON.stringify(value)) : { records: [record], unreadable: [] };
    } catch (error) {
      return failed(messageOf(error));
    }
  };
  try {
    const keys = await store('readonly', (records) => promisifyRequest(records.getAllKeys(kind.range)));
    const all = await Promise.all(keys.filter((key) => typeof key === 'string').map(read));
    return { records: all.flatMap(({ records }) => records), unreadable: all.flatMap(({ unreadable }) => unreadable) };
  } catch (error) {
    return { records: [], unreadable: [{ name: kind.listName, cause: messageOf(error) }] };
  }
}
