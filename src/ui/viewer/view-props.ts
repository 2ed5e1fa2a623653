import type { GraphNode, Source } from '../../graph-runtime/document/schema.ts';
import type { NodeSpec } from '../../graph-runtime/node-api/spec.ts';
import type { ShownStatus } from '../engine/results.ts';
import type { GradientQuery } from '../solvers/use-term-gradients.ts';
import type { Probe } from './PixelValues.tsx';
import type { Shape } from './ShapeButtons.tsx';

/** What the viewer passes to a node view or a value view. */
export interface ViewProps {
  /** The node that is shown, its declaration and its status. */
  node: GraphNode;
  spec: NodeSpec | undefined;
  status: ShownStatus | undefined;
  /** The output that is shown. */
  source: Source;
  isFirstOutput: boolean;
  /** The id of the node that computes the value: for an output node its source, otherwise the node itself. */
  producer: string;
  /** The value is finished and up to date. */
  current: boolean;
  /** The preview is a finished result of this node, so it can be downloaded. */
  savable: boolean;
  /** The outputs whose pixel values are shown under the pointer. */
  probes: Probe[];
  shape: Shape;
  /** The output that the preview is of. Undefined while an earlier step of a solver is shown. */
  shown: { node: string; port?: string } | undefined;
  /** The part of the value that the worker renders, such as a layer or a map. */
  part: string | undefined;
  onPart: (part: string) => void;
  /** State that a view's toolbar shares with its content, such as the chosen overlay. Empty by default. */
  mode: string;
  onMode: (mode: string) => void;
  /** Set while the value is a deferred loss and one term's gradient is chosen. */
  gradient: GradientQuery;
}
