// What the worker has reported.
import { create } from 'zustand';
import type { NodeStatus, Progress } from '../../graph-runtime/evaluation/status.ts';
import type { SessionEvent } from '../../graph-runtime/protocol.ts';
import type { Catalog } from '../../graph-runtime/spec.ts';
import type { Preview } from '../../nodes/preview-types.ts';
import type { BackendInfo } from '../worker/api.ts';

export interface ShownPreview {
  preview: Preview;
  key: string;
  live: boolean;
}

export interface Results {
  catalog: Catalog;
  backend: BackendInfo | undefined;
  /** An evaluation is under way. */
  busy: boolean;
  statuses: ReadonlyMap<string, NodeStatus>;
  progress: ReadonlyMap<string, Progress>;
  previews: ReadonlyMap<string, ShownPreview>;
  /** Weights that are coming in. Without a total, how far is not known. */
  transfer: { model: string; cancellable: boolean; done?: number; total?: number } | undefined;
}

export const NO_RESULTS = { statuses: new Map(), progress: new Map(), previews: new Map() } satisfies Partial<Results>;

export const useResults = create<Results>(() => ({
  catalog: new Map(),
  backend: undefined,
  busy: true,
  transfer: undefined,
  ...NO_RESULTS,
}));

export type NodeEvent = Exclude<SessionEvent<Preview>, { type: 'warning' }>;

export function applyEvents(events: NodeEvent[]): void {
  const state = useResults.getState();
  const [statuses, progress, previews] = [new Map(state.statuses), new Map(state.progress), new Map(state.previews)];
  for (const event of events) {
    if (event.type === 'status') statuses.set(event.id, event.status);
    if (event.type === 'status' && event.status.state !== 'stopped') progress.delete(event.id);
    if (event.type === 'progress') progress.set(event.id, event.progress);
    if (event.type === 'preview') previews.set(event.id, event);
  }
  useResults.setState({ statuses, progress, previews });
}

export function isFinished(status: NodeStatus | undefined): boolean {
  return status?.state === 'computed' || status?.state === 'cached';
}

/** The preview is of an earlier version of the node or of what feeds it. */
export function isStale({ previews, statuses }: Results, id: string): boolean {
  const shown = previews.get(id);
  return shown !== undefined && shown.key !== statuses.get(id)?.key;
}
