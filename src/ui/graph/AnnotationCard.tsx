import { type NodeProps, NodeResizer } from '@xyflow/react';
import { memo, type ReactNode } from 'react';
import { updateAnnotation } from '../../graph-runtime/document/edit.ts';
import { edit } from '../documents/document.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { InlineText } from '../widgets/InlineText.tsx';
import { type AnnotationNode, commitLayout } from './flow-state.ts';

const onResizeEnd = (): void => commitLayout();

/** A note, or a frame around some nodes. */
export const AnnotationCard = memo(function AnnotationCard({
  id,
  data,
  selected,
}: NodeProps<AnnotationNode>): ReactNode {
  const { kind, text } = data.annotation;
  const editing = useWorkspace(({ renaming }) => renaming === id);
  const onDone = (typed: string | undefined): void => {
    useWorkspace.setState({ renaming: undefined });
    if (typed !== undefined) edit((graph) => updateAnnotation(graph, id, { text: typed }));
  };
  return (
    <div className="annotation" data-kind={kind} data-annotation={id}>
      <NodeResizer isVisible={selected} minWidth={80} minHeight={48} onResizeEnd={onResizeEnd} />
      <div className="annotation-text">
        {editing ? (
          <InlineText
            label={kind === 'note' ? 'Note' : 'Name'}
            value={text}
            multiline={kind === 'note'}
            onDone={onDone}
          />
        ) : (
          text || <span className="muted">Double-click to write.</span>
        )}
      </div>
    </div>
  );
});
