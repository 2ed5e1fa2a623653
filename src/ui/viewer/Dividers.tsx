// The two edges of the viewer that can be dragged. Their places are remembered as shares of the workspace.
import { type KeyboardEvent, type PointerEvent, type ReactNode, useEffect, useRef, useState } from 'react';
import { create } from 'zustand';
import { createJSONStorage, persist } from 'zustand/middleware';
import { useLayout } from '../shell/layout.ts';
import { local } from '../storage/web-storage.ts';

type Dimension = 'width' | 'height';

/** In per cent. Without one, shell.css decides. */
const useViewerSize = create<Partial<Record<Dimension, number>>>()(
  persist(() => ({}), { name: 'texloom-viewer-size', storage: createJSONStorage(() => local) }),
);

const MIN_SHARE = 20;
const MAX_SHARE = 80;
const KEY_STEP = 2;

/** The viewer is at the top right, so it grows to the left and downwards. */
const GROWTH: Record<Dimension, Record<string, number | undefined>> = {
  width: { ArrowLeft: KEY_STEP, ArrowRight: -KEY_STEP },
  height: { ArrowDown: KEY_STEP, ArrowUp: -KEY_STEP },
};

function within(share: number): number {
  return Math.round(10 * Math.max(MIN_SHARE, Math.min(MAX_SHARE, share))) / 10;
}

function Divider({ dimension }: { dimension: Dimension }): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  const stored = useViewerSize((size) => size[dimension]);
  const [share, setShare] = useState(50);
  const resize = (to: number | undefined): void => void useViewerSize.setState({ [dimension]: to && within(to) });
  useEffect(() => {
    const viewer = element.current?.parentElement;
    const workspace = viewer?.closest<HTMLElement>('.workspace');
    if (!viewer || !workspace) return undefined;
    workspace.style.setProperty(`--viewer-${dimension}`, Number.isFinite(stored) ? `${within(Number(stored))}%` : null);
    const sizeOf = (box: Element): number => box.getBoundingClientRect()[dimension];
    const observer = new ResizeObserver(() => setShare((100 * sizeOf(viewer)) / (sizeOf(workspace) || 1)));
    observer.observe(viewer);
    return (): void => observer.disconnect();
  }, [dimension, stored]);
  const onPointerMove = ({ currentTarget, pointerId, clientX, clientY }: PointerEvent): void => {
    const box = currentTarget.closest('.workspace')?.getBoundingClientRect();
    if (box && currentTarget.hasPointerCapture(pointerId))
      resize(within((100 * (dimension === 'width' ? box.right - clientX : clientY - box.top)) / box[dimension]));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = GROWTH[dimension][event.key];
    if (!step && event.key !== 'Enter') return;
    event.preventDefault();
    event.stopPropagation();
    resize(step && (stored ?? share) + step);
  };
  return (
    <div
      ref={element}
      className="divider"
      role="separator"
      tabIndex={0}
      aria-label={`Viewer ${dimension}`}
      aria-orientation={dimension === 'width' ? 'vertical' : 'horizontal'}
      aria-valuenow={Math.round(share)}
      title="Drag to resize. Double-click to reset."
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={onPointerMove}
      onDoubleClick={() => resize(undefined)}
      onKeyDown={onKeyDown}
    />
  );
}

export function Dividers(): ReactNode {
  return (
    useLayout() === 'graph' && (
      <>
        <Divider dimension="width" />
        <Divider dimension="height" />
      </>
    )
  );
}
