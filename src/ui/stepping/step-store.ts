// Which step of which copying node the viewer shows.
import { create } from 'zustand';
import { useScope } from '../documents/scope.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { removeStalePicks } from './stale-picks.ts';

export interface Stepping {
  /** The node on the canvas. Undefined while the step view is closed. */
  node: string | undefined;
  /** The step that is asked for, from 0. `total` stands for the finished picture. */
  step: number;
  /** The step that is on the screen. */
  shown: number | undefined;
  total: number | undefined;
  /** The largest step that has been shown since the view was opened. */
  furthest: number;
  /** The latest pick. `rank` counts the candidates from 0, and is undefined for any other place. */
  picked: { step: number; rank: number | undefined } | undefined;
}

const CLOSED: Stepping = {
  node: undefined,
  step: 0,
  shown: undefined,
  total: undefined,
  furthest: 0,
  picked: undefined,
};

export const useStepping = create<Stepping>(() => CLOSED);

/** Opening the view made the viewer large, so closing it makes it small again. */
let expandedViewer = false;

export function openStepView(node: string, step = 0, { expand = true } = {}): void {
  useStepping.setState(useStepping.getState().node === node ? { step } : { ...CLOSED, node, step });
  if (!expand || useWorkspace.getState().viewerExpanded) return;
  expandedViewer = true;
  useWorkspace.setState({ viewerExpanded: true });
}

export function closeStepView(): void {
  useStepping.setState(CLOSED);
  if (expandedViewer) useWorkspace.setState({ viewerExpanded: false });
  expandedViewer = false;
}

/** Any step beyond the last is the finished picture. */
export function goToStep(step: number): void {
  useStepping.setState({ step: Math.max(0, step) });
}

removeStalePicks();

useScope.subscribe(({ key, graph }, before) => {
  const { node } = useStepping.getState();
  if (node !== undefined && (key !== before.key || !graph.nodes.some(({ id }) => id === node))) closeStepView();
});
