import type { NodeProps } from '@xyflow/react';
import { Boxes, Download, Pin } from 'lucide-react';
import { memo, type ReactNode } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import type { NodeSpec } from '../../graph-runtime/node-api/spec.ts';
import { MATERIAL_OUTPUT } from '../../nodes/output/material-options.ts';
import { exportOptionsOf, PICTURE_FORMATS } from '../../nodes/wire-types/image/formats.ts';
import { useScope } from '../documents/scope.ts';
import { useSavable } from '../engine/producer.ts';
import { downloadResult } from '../files/export.ts';
import { NodeParams } from '../inspector/NodeParams.tsx';
import { useHighlighted } from '../lessons/state.ts';
import { Boundary } from '../shell/Boundary.tsx';
import { useWorkspace } from '../shell/workspace.ts';
import { valueViewOf } from '../value-views/registry.ts';
import { InlineText } from '../widgets/InlineText.tsx';
import { rename } from './editing.ts';
import type { CardNode } from './flow-state.ts';
import { observeVisibility } from './level-of-detail.ts';
import { NodeMessages } from './NodeMessages.tsx';
import { NodePorts } from './NodePorts.tsx';
import { NodePreview } from './NodePreview.tsx';
import { isGroup, titleOf } from './nodes.ts';
import { useShownState } from './shown-state.ts';
import { StatusLine } from './StatusLine.tsx';

export function DownloadButton({ node, spec }: { node: GraphNode; spec: NodeSpec }): ReactNode {
  const savable = useSavable(node);
  const picture =
    node.type === MATERIAL_OUTPUT ? 'ZIP' : PICTURE_FORMATS[exportOptionsOf(node.params).format].split(',')[0];
  return (
    <button className="button nodrag" disabled={!savable} onClick={() => void downloadResult(node.id)}>
      <Download /> Download {valueViewOf(Object.values(spec.outputs)[0].type)?.fileLabel ?? picture}
    </button>
  );
}

function Header({ node, summary }: { node: GraphNode; summary?: string }): ReactNode {
  const title = useScope(({ catalog }) => titleOf(node, catalog));
  const renaming = useWorkspace((state) => state.renaming === node.id);
  const pinned = useWorkspace((state) => state.pinned?.node === node.id);
  const onDone = (text: string | undefined): void => {
    useWorkspace.setState({ renaming: undefined });
    if (text !== undefined) rename(node, text);
  };
  return (
    <header title={summary}>
      {isGroup(node) && <Boxes />}
      {renaming ? <InlineText label="Name" value={title} onDone={onDone} /> : <span>{title}</span>}
      {pinned && <Pin aria-label="Pinned in the viewer" />}
    </header>
  );
}

/** Takes only the node's data, not its position, so that it does not render during a drag. */
const Card = memo(function Card({ node, wiredOutputs }: CardNode['data']): ReactNode {
  const { id, bypassed, collapsed } = node;
  const spec = useScope(({ catalog }) => catalog.get(node.type));
  const shown = useShownState(id);
  const state = bypassed ? 'bypassed' : shown;
  const highlighted = useHighlighted(id);
  const open = spec && !collapsed;
  return (
    <article ref={observeVisibility} className="node" data-node={id} data-state={state} data-highlighted={highlighted}>
      <Header node={node} summary={spec?.summary} />
      <NodePorts node={node} spec={spec} wiredOutputs={wiredOutputs} />
      <Boundary name="This node" resetKeys={[node]}>
        {open && <NodePreview node={node} spec={spec} />}
        {open && <NodeParams node={node} spec={spec} compact />}
        {open && spec.role === 'output' && <DownloadButton node={node} spec={spec} />}
        {!collapsed && !bypassed && <NodeMessages id={id} />}
        <StatusLine id={id} bypassed={bypassed} />
      </Boundary>
    </article>
  );
});

export function NodeCard({ data }: NodeProps<CardNode>): ReactNode {
  return <Card {...data} />;
}
