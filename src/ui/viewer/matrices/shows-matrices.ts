import type { GraphNode } from '../../../graph-runtime/document/schema.ts';
import type { ViewProps } from '../view-props.ts';

export function hasMatrices({ type, bypassed }: GraphNode): boolean {
  return !bypassed && ['gram-loss', 'gram-matrix', 'covariance'].includes(type);
}

/** Such a node opens on its matrices. They come from its inputs, so it need not have a preview. */
export function showsMatrices({ node, status, mode }: Pick<ViewProps, 'node' | 'status' | 'mode'>): boolean {
  return (
    hasMatrices(node) && mode === '' && ['deferred', 'running', 'computed', 'cached'].includes(status?.state ?? '')
  );
}
