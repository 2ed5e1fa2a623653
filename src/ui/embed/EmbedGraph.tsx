import { Background, Controls, type NodeProps, ReactFlow } from '@xyflow/react';
import { type ReactNode, useMemo } from 'react';
import { AnnotationCard } from '../graph/AnnotationCard.tsx';
import { type AnnotationNode, type CardNode, changeNodes, useFlow } from '../graph/flow-state.ts';
import { NodeCard } from '../graph/NodeCard.tsx';
import { EDGE_TYPES } from '../graph/Wire.tsx';
import { isFramed } from './address.ts';

function Card(props: NodeProps<CardNode>): ReactNode {
  return (
    <div inert aria-hidden>
      <NodeCard {...props} />
    </div>
  );
}

function Annotation(props: NodeProps<AnnotationNode>): ReactNode {
  return (
    <div inert aria-hidden className="embed-annotation">
      <AnnotationCard {...props} />
    </div>
  );
}

const NODE_TYPES = { card: Card, annotation: Annotation };
const FIT = { padding: '12px', maxZoom: 1 } as const;

/** The graph, to pan and pinch but not to change. In a frame the wheel scrolls the page around it, and Ctrl zooms. */
export function EmbedGraph(): ReactNode {
  const { nodes, edges } = useFlow();
  // Only a focusable node gets a role by itself, and a label needs one.
  const labelled = useMemo(() => nodes.map((node) => ({ ...node, ariaRole: 'img' as const })), [nodes]);
  return (
    <div className="graph embed-stage">
      <ReactFlow
        aria-label="Graph"
        nodes={labelled}
        edges={edges}
        nodeTypes={NODE_TYPES}
        edgeTypes={EDGE_TYPES}
        onNodesChange={changeNodes}
        nodesDraggable={false}
        nodesConnectable={false}
        nodesFocusable={false}
        edgesFocusable={false}
        elementsSelectable={false}
        deleteKeyCode={null}
        zoomOnScroll={!isFramed()}
        preventScrolling={!isFramed()}
        fitView
        fitViewOptions={FIT}
        minZoom={0.1}
        maxZoom={2.5}
        attributionPosition="bottom-left"
      >
        <Background gap={20} />
        <Controls showInteractive={false} fitViewOptions={FIT} orientation="horizontal" position="bottom-right" />
      </ReactFlow>
    </div>
  );
}
