// Nodes with a user interface of their own. The default export of `<node id>.tsx` in this folder is that node's view.
import type { ComponentType, ReactNode } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import type { NodeSpec } from '../../graph-runtime/node-api/spec.ts';
import type { LargePreview } from '../viewer/use-large-preview.ts';
import type { ViewProps } from '../viewer/view-props.ts';

export interface NodeInspectorProps {
  node: GraphNode;
  spec: NodeSpec;
  /** True on the node's card, false in the inspector. */
  compact: boolean;
}

export interface NodeViewerProps {
  /** The node that has this view. The viewer may be showing an output node that it feeds. */
  node: GraphNode;
  view: ViewProps;
  preview: LargePreview | undefined;
  /** The default content, to return when the view does not apply. */
  children: ReactNode;
}

export interface NodeView {
  /** Replaces the viewer's content for the node's first output. */
  Viewer?: ComponentType<NodeViewerProps>;
  /** `Viewer` has no 3D form, so the sphere and cube buttons are hidden. */
  flat?: boolean;
  /** Shown above the parameter fields. */
  Inspector?: ComponentType<NodeInspectorProps>;
  /** `Inspector` edits the parameters of the node's rows, so they get no fields. */
  editsRows?: boolean;
}

const VIEWS = import.meta.glob<NodeView>('./*.tsx', { eager: true, import: 'default' });

export function nodeViewOf(type: string | undefined): NodeView | undefined {
  return VIEWS[`./${type}.tsx`];
}
