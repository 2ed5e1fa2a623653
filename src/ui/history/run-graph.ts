import { loadDocument } from '../../graph-runtime/document/load.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { readPart } from './history-store.ts';
import type { Run } from './run.ts';

export async function graphOf(run: Run): Promise<GraphDocument> {
  return (await loadDocument((await readPart(run, 'graph')).text)).document;
}
