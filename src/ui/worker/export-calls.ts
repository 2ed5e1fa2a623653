// The worker's calls that write a loss as a program.
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import type { WorkerState } from './worker-state.ts';

export interface ExportCalls {
  pytorchModule(document: GraphDocument): Promise<string>;
}

export function exportCalls(state: () => WorkerState): ExportCalls {
  return { pytorchModule: () => state().checked(Promise.reject(new Error('Not built yet.'))) };
}
