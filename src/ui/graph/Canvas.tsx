import {
  Background,
  Controls,
  type Edge,
  MiniMap,
  Panel,
  ReactFlow,
  type ReactFlowInstance,
  SelectionMode,
} from '@xyflow/react';
import { Plus } from 'lucide-react';
import { type MouseEvent as ReactMouseEvent, type ReactNode, useState } from 'react';
import { useScope } from '../documents/scope.ts';
import { engine } from '../engine/engine.ts';
import { useSettings } from '../shell/settings.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { AnnotationCard } from './AnnotationCard.tsx';
import { Breadcrumbs } from './Breadcrumbs.tsx';
import { enterGroup } from './editing.ts';
import { changeEdges, changeNodes, type FlowNode, select, useFlow } from './flow-state.ts';
import { markDragging, updateDetailLevel } from './level-of-detail.ts';
import { NodeCard } from './NodeCard.tsx';
import { isGroup } from './nodes.ts';
import { attachCanvas, FIT, trackPointer } from './placement.ts';
import { makeSplice, showSplice } from './splicing.ts';
import { EDGE_TYPES } from './Wire.tsx';
import { addWire, endRewiring, endWire, mayConnect, moveWire, startRewiring } from './wiring.ts';

const NODE_TYPES = { card: NodeCard, annotation: AnnotationCard };
const EMPTY_VIEW = { x: 0, y: 0, zoom: 0.8 };
const ADDS_TO_SELECTION = ['Control', 'Meta', 'Shift'];
const MINIMAP = { width: 160, height: 110 };

function menuFor(
  on: 'canvas' | 'nodes' | 'wire',
): (event: ReactMouseEvent | MouseEvent, part?: FlowNode | Edge | FlowNode[]) => void {
  return (event, part) => {
    if (event.target instanceof Element && event.target.matches('input, textarea')) return;
    event.preventDefault();
    if (part && !Array.isArray(part) && !part.selected) select(part.id);
    useWorkspace.setState({ menu: { on, at: { x: event.clientX, y: event.clientY } } });
  };
}
const canvasMenu = menuFor('canvas');
const nodesMenu = menuFor('nodes');
const wireMenu = menuFor('wire');

function onNodeDoubleClick({ target }: ReactMouseEvent, node: FlowNode): void {
  if (!(target instanceof Element) || target.closest('.nodrag')) return;
  if (node.type === 'card' && isGroup(node.data.node)) enterGroup(node.id);
  else if (node.type === 'annotation' || target.closest('header')) useWorkspace.setState({ renaming: node.id });
}

function onDoubleClick({ target, clientX: x, clientY: y }: ReactMouseEvent): void {
  if (target instanceof Element && target.matches('.react-flow__pane'))
    useWorkspace.setState({ quickAdd: { at: { x, y } } });
}

/** React Flow prevents a press from blurring the focused field, which would then keep receiving shortcuts. */
function takeFocus({ target }: ReactMouseEvent): void {
  if (!(target instanceof Element) || target.closest('.nodrag')) return;
  if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
  getSelection()?.removeAllRanges();
}

function onInit(instance: ReactFlowInstance<FlowNode>): void {
  attachCanvas(instance);
  updateDetailLevel(instance.getViewport());
  // The previous canvas may have unmounted during a drag.
  markDragging(false);
}

function setDragging(dragging: boolean): void {
  markDragging(dragging);
  // A worker that did not start has been reported.
  engine()
    .then((remote) => remote.reserveCore(dragging))
    .catch(() => undefined);
}

const startDrag = (): void => setDragging(true);

function endDrag(_event: unknown, _node: unknown, dragged: FlowNode[]): void {
  setDragging(false);
  makeSplice(dragged);
}

const onPaneMouseMove = ({ clientX: x, clientY: y }: ReactMouseEvent): void => trackPointer({ x, y });
const onPaneMouseLeave = (): void => trackPointer(undefined);

function CanvasOverlays(): ReactNode {
  const paletteOpen = useWorkspace((state) => state.paletteOpen);
  const minimap = useSettings((state) => state.minimap);
  const empty = useScope(({ graph }) => graph.nodes.length === 0);
  return (
    <>
      <Background gap={20} />
      <Controls showInteractive={false} fitViewOptions={FIT} orientation="horizontal" position="top-right" />
      <Panel position="top-left">
        {!paletteOpen && (
          <button
            className="button"
            title="Add a node ( / )"
            onClick={() => useWorkspace.setState({ paletteOpen: true })}
          >
            <Plus /> Add node
          </button>
        )}
        <Breadcrumbs />
      </Panel>
      {minimap && <MiniMap pannable zoomable style={MINIMAP} ariaLabel="Minimap" />}
      {empty && <p className="canvas-hint">Drag a node here from the list, drop a photo, or open a preset.</p>}
    </>
  );
}
const CANVAS_OVERLAYS = <CanvasOverlays />;

/** Remounted for each graph, so that all nodes are measured before the view is fitted. */
export function Canvas(): ReactNode {
  const { nodes, edges } = useFlow();
  const [fits] = useState(nodes.length > 0);
  return (
    <ReactFlow
      nodes={nodes}
      edges={edges}
      nodeTypes={NODE_TYPES}
      edgeTypes={EDGE_TYPES}
      onInit={onInit}
      onNodesChange={changeNodes}
      onEdgesChange={changeEdges}
      isValidConnection={mayConnect}
      onConnect={addWire}
      onConnectEnd={endWire}
      onReconnectStart={startRewiring}
      onReconnect={moveWire}
      onReconnectEnd={endRewiring}
      onNodeDrag={showSplice}
      onNodeDragStart={startDrag}
      onNodeDragStop={endDrag}
      onViewportChange={updateDetailLevel}
      onNodeDoubleClick={onNodeDoubleClick}
      onPointerDownCapture={takeFocus}
      onDoubleClick={onDoubleClick}
      onPaneContextMenu={canvasMenu}
      onNodeContextMenu={nodesMenu}
      onSelectionContextMenu={nodesMenu}
      onEdgeContextMenu={wireMenu}
      onPaneMouseMove={onPaneMouseMove}
      onPaneMouseLeave={onPaneMouseLeave}
      deleteKeyCode={null}
      multiSelectionKeyCode={ADDS_TO_SELECTION}
      selectionMode={SelectionMode.Full}
      edgesFocusable={false}
      elevateNodesOnSelect={false}
      zoomOnDoubleClick={false}
      fitView={fits}
      fitViewOptions={FIT}
      defaultViewport={EMPTY_VIEW}
      minZoom={0.1}
      maxZoom={2.5}
      attributionPosition="bottom-center"
    >
      {CANVAS_OVERLAYS}
    </ReactFlow>
  );
}
