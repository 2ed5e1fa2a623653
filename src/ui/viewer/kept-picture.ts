// The pinned output's picture as it was when it was pinned. Later runs replace the output, but not this.
import { useEffect } from 'react';
import { create } from 'zustand';
import type { GraphNode, Source } from '../../graph-runtime/document/schema.ts';
import type { ImagePreview } from '../../nodes/wire-types/image/index.ts';
import { engine } from '../engine/engine.ts';
import { useShownId } from '../engine/producer.ts';
import { lastResult, useResults } from '../engine/results.ts';
import { attempt } from '../shell/notify.ts';
import { useWorkspace } from '../shell/workspace.ts';
import type { LargePreview } from './use-large-preview.ts';

export type KeptPicture = ImagePreview & LargePreview;

interface Kept {
  /** `waiting`: the output had no picture when it was pinned, so its first finished one is kept. */
  progress: 'new' | 'waiting' | 'taken';
  picture: KeptPicture | undefined;
  /** The viewer shows it in place of the output's latest picture. */
  shown: boolean;
}

const NOTHING_KEPT: Kept = { progress: 'new', picture: undefined, shown: false };

export const useKept = create<Kept>(() => NOTHING_KEPT);

useWorkspace.subscribe((now, before) => now.pinned !== before.pinned && useKept.setState(NOTHING_KEPT));

async function keep(pin: Source, { key, port, live }: NonNullable<ReturnType<typeof lastResult>>): Promise<void> {
  const preview = await (await engine()).viewResult(key, port);
  if (useWorkspace.getState().pinned !== pin || preview?.type !== 'image') return;
  // An unfinished picture's key goes on to name later ones.
  useKept.setState({ picture: { ...preview, result: live ? undefined : { key, port } } });
}

/** Keeps the picture of each new pin. */
export function useKeeping(node: GraphNode | undefined, pin: Source | undefined): void {
  const shownId = useShownId(node);
  const shown = useResults(({ previews }) => previews.get(shownId));
  useEffect(() => {
    const { progress } = useKept.getState();
    if (!pin || progress === 'taken') return;
    const last = lastResult(shownId, shownId === pin.node ? pin.port : undefined);
    const isReady = last !== undefined && (progress === 'new' || !last.live);
    useKept.setState({ progress: isReady ? 'taken' : 'waiting' });
    if (isReady) void attempt('The pinned picture could not be kept', () => keep(pin, last));
  }, [pin, shownId, shown]);
}
