// The runs of all documents, by the keys `<kind>/<document id>/<run id>`. Each change is one transaction, so tabs that
// write at the same time cannot exceed the budget, or drop a run that another has just starred.
import { createStore, delMany, get, promisifyRequest } from 'idb-keyval';
import { z } from 'zod';
import { create } from 'zustand';
import { retryIfFull } from '../storage/quota.ts';
import { DAMAGED, type Listing, listRecords } from '../storage/records.ts';
import { local } from '../storage/web-storage.ts';
import { admit, DEFAULT_BUDGET, overBudget } from './budget.ts';
import { keyOf, PART_SCHEMAS, parseRun, type Run, type RunParts, runSchema, type WholeRun } from './run.ts';

const store = createStore('texloom-history', 'runs');
const PARTS = Object.keys(PART_SCHEMAS) as (keyof RunParts)[];
const RUNS = 'run/';
const BUDGET_KEY = 'texloom-history-budget';
/** So many of a document's deleted runs are remembered, so that a cache hit does not bring them back. */
const REMEMBERED_DELETIONS = 200;

/** Under `document/<document id>`: the last run's number, and the ids of deleted runs. */
const logSchema = z.object({ count: z.number(), deleted: z.array(z.string()) }).catch({ count: 0, deleted: [] });
type Log = z.infer<typeof logSchema>;

/** Counts the changes to the history, in this tab and in others. */
export const useHistoryChanges = create<{ count: number }>(() => ({ count: 0 }));

const otherTabs = new BroadcastChannel('texloom-history');
const countChange = (): void => useHistoryChanges.setState(({ count }) => ({ count: count + 1 }));
otherTabs.onmessage = countChange;

export function historyBudget(): number {
  const stored = Number(local.getItem(BUDGET_KEY));
  return stored > 0 ? stored : DEFAULT_BUDGET;
}

function rangeOf(prefix: string): IDBKeyRange {
  return IDBKeyRange.bound(prefix, `${prefix}\uffff`);
}

function recordKeys(key: string): string[] {
  return ['run', ...PARTS].map((kind) => `${kind}/${key}`);
}

/** Undefined if the read fails, which then leaves the transaction going. */
async function tryRead<T>(read: () => IDBRequest<T>): Promise<T | undefined> {
  try {
    const request = read();
    request.addEventListener('error', (event) => {
      event.preventDefault();
      event.stopPropagation();
    });
    return await promisifyRequest(request);
  } catch {
    return undefined;
  }
}

async function runIn(records: IDBObjectStore, key: IDBValidKey): Promise<Run | undefined> {
  return runSchema.safeParse(await tryRead<unknown>(() => records.get(key))).data;
}

/** A record that cannot be read is left alone: it is neither counted nor dropped. */
async function runsIn(records: IDBObjectStore): Promise<Run[]> {
  const all = await tryRead<unknown[]>(() => records.getAll(rangeOf(RUNS)));
  if (all) return all.flatMap((value) => runSchema.safeParse(value).data ?? []);
  const keys = await promisifyRequest(records.getAllKeys(rangeOf(RUNS)));
  return (await Promise.all(keys.map((key) => runIn(records, key)))).flatMap((run) => run ?? []);
}

async function logIn(records: IDBObjectStore, owner: string): Promise<Log> {
  return logSchema.parse(await tryRead<unknown>(() => records.get(`document/${owner}`)));
}

function drop(records: IDBObjectStore, runs: Run[]): void {
  for (const key of runs.map(keyOf).flatMap(recordKeys)) records.delete(key);
}

function announce(): void {
  countChange();
  otherTabs.postMessage(null);
}

/** All of `work` is stored, or none of it. */
async function change<T>(work: (records: IDBObjectStore) => Promise<T>): Promise<T> {
  const result = await store('readwrite', async (records) => {
    const value = await work(records).catch((error: unknown) => {
      if (!records.transaction.error) records.transaction.abort();
      throw error;
    });
    await promisifyRequest(records.transaction);
    return value;
  });
  announce();
  return result;
}

function parseAt(value: unknown, key: IDBValidKey): Run | undefined {
  const run = parseRun(value);
  return run && RUNS + keyOf(run) === key ? run : undefined;
}

/** In one request, which is much quicker than one for each. Rejects unless every record can be read. */
function readAll(range: IDBKeyRange): Promise<Listing<Run>> {
  return store('readonly', async (records) => {
    const [keys, values] = await Promise.all([
      promisifyRequest(records.getAllKeys(range)),
      promisifyRequest<unknown[]>(records.getAll(range)),
    ]);
    const runs = values.flatMap((value, i) => parseAt(value, keys[i]) ?? []);
    if (runs.length < keys.length) throw new Error(DAMAGED);
    return { records: runs, unreadable: [] };
  });
}

/** Newest first: those of one document, or all. */
export async function listRuns(owner?: string): Promise<Listing<Run>> {
  const range = rangeOf(owner === undefined ? RUNS : `${RUNS}${owner}/`);
  const { records, unreadable } = await readAll(range).catch(() =>
    listRecords(store, {
      listName: 'The history',
      range,
      nameOf: (key) => `The run ${key.slice(key.lastIndexOf('/') + 1).slice(0, 8)} in the history`,
      parse: parseAt,
      remove: (key) => delMany(recordKeys(key.slice(RUNS.length)), store).then(announce),
    }),
  );
  return { records: records.sort((a, b) => b.finishedAt - a.finishedAt || b.number - a.number), unreadable };
}

/** Rejects if the part is missing or damaged. */
export async function readPart<Part extends keyof RunParts>(run: Run, part: Part): Promise<RunParts[Part]> {
  const { data } = PART_SCHEMAS[part].safeParse(await get(`${part}/${keyOf(run)}`, store));
  if (data === undefined) throw new Error(DAMAGED);
  return data as RunParts[Part];
}

/** With the parts that can be read. */
export async function readWholeRun(run: Run): Promise<WholeRun> {
  const [graph, pictures, thumbnail] = await Promise.all([
    readPart(run, 'graph').catch(() => undefined),
    readPart(run, 'pictures').catch(() => undefined),
    readPart(run, 'thumbnail').catch(() => undefined),
  ]);
  return { run, parts: { graph, pictures, thumbnail } };
}

export function lookUpRun(run: Pick<Run, 'owner' | 'id'>): Promise<'stored' | 'deleted' | 'absent'> {
  return store('readonly', async (records) => {
    if (await promisifyRequest(records.count(RUNS + keyOf(run)))) return 'stored';
    return (await logIn(records, run.owner)).deleted.includes(run.id) ? 'deleted' : 'absent';
  });
}

/** A `new` run gets its document's next number. `admit` says what the kinds mean for the budget. */
export function addRun({ run, parts }: WholeRun, kind: 'new' | 'restored'): Promise<'added' | 'present' | 'refused'> {
  const add = async (records: IDBObjectStore): Promise<'added' | 'present' | 'refused'> => {
    const key = keyOf(run);
    if (await promisifyRequest(records.count(RUNS + key))) return 'present';
    const runs = await runsIn(records);
    const dropped = admit(runs, run, historyBudget(), kind);
    if (!dropped) return 'refused';
    const { count, deleted } = await logIn(records, run.owner);
    const last = runs.reduce((most, { owner, number }) => Math.max(most, owner === run.owner ? number : 0), count);
    const number = kind === 'new' ? last + 1 : run.number;
    const log: Log = { count: Math.max(last, number), deleted: deleted.filter((id) => id !== run.id) };
    drop(records, dropped);
    records.put(log, `document/${run.owner}`);
    records.put({ ...run, number }, RUNS + key);
    for (const part of PARTS) if (parts[part]) records.put(parts[part], `${part}/${key}`);
    return 'added';
  };
  return retryIfFull(() => change(add));
}

/** Resolves to false if the run is no longer there. */
export function updateRun(run: Run, update: (stored: Run) => Partial<Run>): Promise<boolean> {
  const write = async (records: IDBObjectStore): Promise<boolean> => {
    const stored = await runIn(records, RUNS + keyOf(run));
    if (stored) records.put({ ...stored, ...update(stored) }, RUNS + keyOf(run));
    return stored !== undefined;
  };
  return retryIfFull(() => change(write));
}

/** Deletes the runs that `choose` picks from all, as they are within the transaction. */
export function deleteRuns(choose: (runs: Run[]) => Run[]): Promise<Run[]> {
  return change(async (records) => {
    const chosen = choose(await runsIn(records));
    drop(records, chosen);
    for (const owner of new Set(chosen.map((run) => run.owner))) {
      const { count, deleted } = await logIn(records, owner);
      const ids = chosen.flatMap((run) => (run.owner === owner ? run.id : []));
      records.put({ count, deleted: [...deleted, ...ids].slice(-REMEMBERED_DELETIONS) }, `document/${owner}`);
    }
    return chosen;
  });
}

/** Returns a function that brings the runs back, and gives the number of those that the budget has no room for. */
export async function deleteUndoably(runs: Run[]): Promise<() => Promise<number>> {
  const whole = await Promise.all(runs.map(readWholeRun));
  const keys = new Set(runs.map(keyOf));
  if (keys.size > 0) await deleteRuns((all) => all.filter((run) => keys.has(keyOf(run))));
  return async () => {
    let refused = 0;
    for (const run of whole) refused += Number((await addRun(run, 'restored')) === 'refused');
    return refused;
  };
}

/** Drops the runs that no longer fit. */
export async function setHistoryBudget(bytes: number): Promise<void> {
  local.setItem(BUDGET_KEY, String(bytes));
  if (historyBudget() !== bytes) throw new Error('This browser does not let Texloom store settings.');
  await deleteRuns((runs) => overBudget(runs, bytes));
}
