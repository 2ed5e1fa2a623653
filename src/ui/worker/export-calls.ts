// The worker's calls that write a loss as a program.
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { registry } from '../../nodes/catalog/registry.ts';
import type { PytorchExport } from '../../nodes/pytorch/export.ts';
import type { WorkerState } from './worker-state.ts';

export interface ExportCalls {
  /** It waits for the evaluation under way, and starts no solver. */
  pytorchModule(document: GraphDocument, solver?: string): Promise<PytorchExport>;
}

export function exportCalls(state: () => WorkerState): ExportCalls {
  return {
    async pytorchModule(document, solver) {
      const { exportPytorch } = await import('../../nodes/pytorch/export.ts');
      const { session, host, cache, checked } = state();
      return exportPytorch(
        document,
        registry,
        { host, cache, backend: '' },
        {
          solver,
          lend: (source, use) =>
            checked(session.withOutputIn(document, source, use)).catch((error: unknown) => {
              const needsRun = messageOf(error) === `"${source.node}" has no result.`;
              throw new Error(
                needsRun
                  ? `The script needs the result of "${source.node}". Run the graph first.`
                  : `${source.node}: ${messageOf(error)}`,
              );
            }),
        },
      );
    },
  };
}
