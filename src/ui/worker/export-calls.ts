// The worker's calls that write a loss as a program, and a material as files.
import { transfer } from 'comlink';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { registry } from '../../nodes/catalog/registry.ts';
import type { MaterialOptions } from '../../nodes/output/material-options.ts';
import type { PytorchExport } from '../../nodes/pytorch/export.ts';
import type { MaterialPart } from '../../ops/materials/export/parts.ts';
import { isImage } from '../../ops/values.ts';
import { encodePngRows } from './encode-png.ts';
import type { WorkerState } from './worker-state.ts';

export interface ExportCalls {
  /** It waits for the evaluation under way, and starts no solver. */
  pytorchModule(document: GraphDocument, solver?: string): Promise<PytorchExport>;
  /** One file of the material with this key; undefined if that is no longer cached. Progress counts its PNGs. */
  materialFile(
    key: string,
    port: string,
    options: MaterialOptions & { part: MaterialPart },
    onProgress?: (done: number, total: number) => void,
  ): Promise<Uint8Array | undefined>;
}

export function exportCalls(state: () => WorkerState): ExportCalls {
  return {
    async materialFile(key, port, { part, ...options }, onProgress) {
      const { withMaterialEncoder } = await import('../../ops/materials/export/encode-material.ts');
      const { session, checked } = state();
      const bytes = await checked(
        session.withValue(key, port, async (value) => {
          if (!isImage(value)) throw new Error('it is not an image.');
          return withMaterialEncoder(value, { ...options, encode: encodePngRows, onProgress }, ({ file }) =>
            file(part),
          );
        }),
      );
      return bytes && transfer(bytes, [bytes.buffer]);
    },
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
