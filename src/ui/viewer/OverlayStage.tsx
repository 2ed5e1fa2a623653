import { lazy, type ReactNode, useMemo } from 'react';
import type { ImagePreview } from '../../nodes/wire-types/image/index.ts';
import { useCatalog } from '../documents/scope.ts';
import { useGraphNode } from '../graph/nodes.ts';
import { MAP_OPACITY, tinted, translucent } from './overlays.ts';
import { Stage } from './Stage.tsx';
import { useLargePreview } from './use-large-preview.ts';
import type { ViewProps } from './view-props.ts';

export const SourceStage = lazy(() => import('./sources/SourceStage.tsx'));

/** Outputs with these names, on any node or group, are drawn over its first output and not shown on their own. */
const OVERLAY_PORTS = ['seams', 'map'];
/** The mode that draws nothing over the picture, and shows the photos beside it. */
const SOURCES = 'sources';

export function isOverlayPort(port: string): boolean {
  return OVERLAY_PORTS.includes(port);
}

/** The modes of the viewer for the output that is shown, with their labels. All but `SOURCES` name an output. */
export function useOverlayOptions({ producer, isFirstOutput }: ViewProps): [mode: string, label: string][] {
  const outputs = useCatalog().get(useGraphNode(producer)?.type ?? '')?.outputs;
  if (!outputs || !isFirstOutput) return [];
  const options = Object.entries(outputs).flatMap(([port, { label }]): [string, string][] =>
    isOverlayPort(port) ? [[port, label]] : [],
  );
  if (!Object.hasOwn(outputs, 'field')) return options;
  if (!Object.hasOwn(outputs, 'map')) options.push(['field', 'Source map']);
  return [...options, [SOURCES, 'Sources']];
}

interface Props {
  id: string;
  mode: string;
  preview: ImagePreview;
  tiled: boolean;
}

/** An image with an output of the node `id` drawn over it. A source map has its legend beside it. */
export function OverlayStage({ id, mode, preview, tiled }: Props): ReactNode {
  const outputs = useCatalog().get(useGraphNode(id)?.type ?? '')?.outputs ?? {};
  const shown = useLargePreview(mode === SOURCES ? '' : id, { port: mode, fallback: false });
  const overlay = useMemo(() => {
    if (shown?.type !== 'image' && shown?.type !== 'field') return undefined;
    return mode === 'seams' ? tinted(shown.picture, 0.85) : translucent(shown.picture, MAP_OPACITY);
  }, [shown, mode]);
  const key = [preview.width, preview.height, tiled].join();
  const stage = { ...preview, overlay, tiled };
  if (mode === 'seams' || !Object.hasOwn(outputs, 'field')) return <Stage key={key} {...stage} />;
  return <SourceStage key={key} id={id} legend={mode === 'map' || mode === 'field' ? mode : undefined} {...stage} />;
}
