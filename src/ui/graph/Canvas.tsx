import { Background, Controls, Panel, ReactFlow } from '@xyflow/react';
import { Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useWorkspace } from '../state/workspace.ts';
import { changeEdges, changeNodes, useFlow } from './flow-state.ts';
import { NodeCard } from './NodeCard.tsx';
import { addWire, dropLooseWire, explainRefusal, mayConnect, moveWire, removeParts } from './wiring.ts';

const NODE_TYPES = { card: NodeCard };
const FIT = { padding: { x: '16px', top: '48px', bottom: '16px' }, maxZoom: 1.25 } as const;
const DELETE_KEYS = ['Delete', 'Backspace'];

const EMPTY_VIEW = { x: 0, y: 0, zoom: 0.8 };

/** Mounted afresh for each document, so that every node is measured before the whole is fitted into view. */
export function Canvas(): ReactNode {
  const { nodes, edges } = useFlow();
  const paletteOpen = useWorkspace((state) => state.paletteOpen);
  const [fits] = useState(nodes.length > 0);
  return (
    <ReactFlow
      nodes={nodes}
      edges={edges}
      nodeTypes={NODE_TYPES}
      onNodesChange={changeNodes}
      onEdgesChange={changeEdges}
      isValidConnection={mayConnect}
      onConnect={addWire}
      onConnectEnd={explainRefusal}
      onReconnect={moveWire}
      onReconnectEnd={dropLooseWire}
      onDelete={removeParts}
      deleteKeyCode={DELETE_KEYS}
      fitView={fits}
      fitViewOptions={FIT}
      defaultViewport={EMPTY_VIEW}
      minZoom={0.15}
      maxZoom={2.5}
      attributionPosition="bottom-center"
    >
      <Background gap={20} />
      <Controls showInteractive={false} fitViewOptions={FIT} orientation="horizontal" position="top-right" />
      {!paletteOpen && (
        <Panel position="top-left">
          <button
            className="button"
            title="Add a node ( / )"
            onClick={() => useWorkspace.setState({ paletteOpen: true })}
          >
            <Plus /> Add node
          </button>
        </Panel>
      )}
      {nodes.length === 0 && (
        <p className="canvas-hint">Drag a node here from the list, drop a photo, or open a preset.</p>
      )}
    </ReactFlow>
  );
}
