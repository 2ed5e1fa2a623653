import { Background, Controls, Panel, ReactFlow, useNodesInitialized, useReactFlow } from '@xyflow/react';
import { Plus } from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';
import { useDocument } from '../state/document.ts';
import { useWorkspace } from '../state/workspace.ts';
import { changeEdges, changeNodes, useFlow } from './flow-state.ts';
import { NodeCard } from './NodeCard.tsx';
import { addWire, dropLooseWire, explainRefusal, mayConnect, moveWire, removeParts } from './wiring.ts';

const NODE_TYPES = { card: NodeCard };
const FIT = { padding: { x: '16px', top: '48px', bottom: '16px' }, maxZoom: 1.25 } as const;
const DELETE_KEYS = ['Delete', 'Backspace'];

/** Shows the whole of each document once, when it opens. */
function useFitOnOpen(): void {
  const id = useDocument((state) => state.id);
  const measured = useNodesInitialized();
  const { fitView, setViewport } = useReactFlow();
  const fitted = useRef('');
  useEffect(() => {
    const empty = useFlow.getState().nodes.length === 0;
    if (fitted.current === id || !(measured || empty)) return;
    fitted.current = id;
    void (empty ? setViewport({ x: 0, y: 0, zoom: 0.8 }) : fitView(FIT));
  }, [id, measured, fitView, setViewport]);
}

export function Canvas(): ReactNode {
  const { nodes, edges } = useFlow();
  const paletteOpen = useWorkspace((state) => state.paletteOpen);
  useFitOnOpen();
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
