import type { NodeProps } from '@xyflow/react';
import { Download } from 'lucide-react';
import { memo, type ReactNode } from 'react';
import { downloadResult } from '../actions/documents.ts';
import { NodeParams } from '../inspector/NodeParams.tsx';
import { isFinished, useResults } from '../state/results.ts';
import { titleOf } from '../state/selectors.ts';
import type { FlowNode } from './flow-state.ts';
import { NodeMessages } from './NodeMessages.tsx';
import { NodePorts } from './NodePorts.tsx';
import { NodePreview } from './NodePreview.tsx';
import { StatusLine } from './StatusLine.tsx';

const FILE_KINDS: Record<string, string> = { image: 'PNG', frames: 'GIF', features: 'CSV', model: 'model' };

export const NodeCard = memo(function NodeCard({ id, data: { node, wiredOutputs } }: NodeProps<FlowNode>): ReactNode {
  const catalog = useResults((state) => state.catalog);
  const state = useResults(({ statuses }) => statuses.get(id)?.state);
  const finished = useResults(({ statuses }) => isFinished(statuses.get(id)));
  const spec = catalog.get(node.type);
  return (
    <article className="node" data-node={id} data-state={state}>
      <header title={spec?.summary}>{titleOf(node, catalog)}</header>
      <NodePorts node={node} spec={spec} wiredOutputs={wiredOutputs} />
      {spec && <NodePreview node={node} spec={spec} />}
      {spec && <NodeParams node={node} spec={spec} compact />}
      {spec?.role === 'output' && (
        <button
          className="button nodrag"
          disabled={!finished}
          onClick={() => void downloadResult(id, Object.keys(spec.outputs)[0])}
        >
          <Download /> Download {FILE_KINDS[Object.values(spec.outputs)[0].type]}
        </button>
      )}
      <NodeMessages id={id} />
      <StatusLine id={id} />
    </article>
  );
});
