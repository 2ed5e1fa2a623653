import './steps.css';
import { lazy, type ReactNode, useState } from 'react';
import type { GraphNode, LessonView } from '../../graph-runtime/document/schema.ts';
import { useDocument } from '../documents/document.ts';
import { useScope } from '../documents/scope.ts';
import { useShownId } from '../engine/producer.ts';
import { useResults } from '../engine/results.ts';
import { mainNode, useGraphNode } from '../graph/nodes.ts';
import { useStepping } from '../stepping/step-store.ts';
import { NodeViewer } from '../viewer/NodeViewer.tsx';
import type { Shape } from '../viewer/ShapeButtons.tsx';
import { useLesson, viewOf } from './state.ts';
import { StepPictures } from './StepPictures.tsx';

const StepView = lazy(() => import('../stepping/StepView.tsx'));
const EntryView = lazy(() => import('./EntryView.tsx'));

function View({ node, view }: { node: GraphNode; view: LessonView | undefined }): ReactNode {
  const [shape, setShape] = useState<Shape>(view?.tiled ? 'tiled' : 'flat');
  const shownId = useShownId(node);
  const isImage = useResults(({ previews }) => previews.get(shownId)?.preview.type === 'image');
  if (view?.entry) return <EntryView node={node} entry={view.entry} />;
  if (isImage && (view?.overlay || view?.beside)) return <StepPictures node={node} view={view} />;
  return <NodeViewer node={node} pinnedPort={view?.port} shape={shape} onShape={setShape} />;
}

/** What a step shows: its view, or else its first node, or else the result. It fills an element of the class `viewer`. */
export default function StepViewer({ index }: { index: number }): ReactNode {
  const step = useDocument(({ document }) => document.lesson?.at(index));
  const done = useLesson(({ outcomes }) => outcomes[index] !== undefined);
  const view = viewOf(step, done);
  const stepping = useStepping(({ node }) => node !== undefined);
  const named = useGraphNode(view?.node ?? step?.nodes.at(0));
  const main = useScope(({ graph }) => mainNode(graph));
  const node = named ?? main;
  if (stepping) return <StepView closable={view?.step === undefined} />;
  if (node) return <View key={JSON.stringify([node.id, view])} node={node} view={named && view} />;
  return (
    <div className="stage">
      <p className="stage-text muted">This step shows no picture.</p>
    </div>
  );
}
