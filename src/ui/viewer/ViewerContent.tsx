import { lazy, type ReactNode } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { useCatalog } from '../documents/scope.ts';
import { firstSourceOf, useGraphNode } from '../graph/nodes.ts';
import { nodeViewOf } from '../node-views/registry.ts';
import { Boundary } from '../shell/Boundary.tsx';
import { valueViewOf } from '../value-views/registry.ts';
import { showsMatrices } from './matrices/shows-matrices.ts';
import { PointsEditor } from './PointsEditor.tsx';
import { is3d, ShapeButtons, type ShapeProps } from './ShapeButtons.tsx';
import type { LargePreview } from './use-large-preview.ts';
import type { ViewProps } from './view-props.ts';
import { viewerParamOf } from './viewer-param.ts';

const MatrixView = lazy(() => import('./matrices/MatrixView.tsx'));

interface Props {
  view: ViewProps;
  preview: LargePreview | undefined;
  /** Undefined where the viewer has no shape buttons. */
  onShape: ShapeProps['onShape'] | undefined;
}

/** Whether the viewer shows the node's brush or handles in place of its plain result. */
export function isEditing({ node, spec, isFirstOutput, mode }: ViewProps): boolean {
  const kind = viewerParamOf(spec)?.param.kind;
  return kind === 'strokes' || (kind === 'points' && mode !== 'result' && isFirstOutput && !node.bypassed);
}

/** The node whose first output is shown, directly or through an output node. */
function useViewOwner({ node, spec, source }: ViewProps): GraphNode | undefined {
  const shown = spec?.role === 'output' ? firstSourceOf(node, spec) : source;
  const owner = useGraphNode(shown?.node);
  const outputs = useCatalog().get(owner?.type ?? '')?.outputs ?? {};
  return !owner?.bypassed && Object.keys(outputs).at(0) === shown?.port ? owner : undefined;
}

/** The handles of a points parameter if the node has one; else its node view, if any, around its value view. */
export function ViewerContent({ view, preview, onShape }: Props): ReactNode {
  const owner = useViewOwner(view);
  const edited = viewerParamOf(view.spec);
  const editing = isEditing(view);
  if (editing && edited?.param.kind === 'points')
    return <PointsEditor node={view.node} name={edited.name} spec={edited.param} preview={preview} />;
  const { Viewer: Custom, flat } = nodeViewOf(owner?.type) ?? {};
  const { Content, shapes } = valueViewOf(preview?.type) ?? {};
  const content = showsMatrices(view) ? (
    <MatrixView id={view.node.id} />
  ) : (
    preview && Content && <Content {...view} preview={preview} />
  );
  return (
    <>
      <Boundary name="This view" resetKeys={[view.shape, view.mode]}>
        {owner && Custom ? (
          <Custom node={owner} view={view} preview={preview}>
            {content}
          </Custom>
        ) : (
          content
        )}
      </Boundary>
      {shapes && onShape && !editing && (
        <ShapeButtons
          shape={view.shape}
          onShape={onShape}
          shapes={shapes.filter((shape) => !(flat && is3d(shape)))}
          tiles={preview && 'tiles' in preview ? preview.tiles : undefined}
        />
      )}
    </>
  );
}
