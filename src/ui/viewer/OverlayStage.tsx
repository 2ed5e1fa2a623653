import { type ReactNode, useMemo } from 'react';
import type { ImagePreview } from '../../nodes/wire-types/image/index.ts';
import type { Picture } from '../../ops/image/bitmap.ts';
import { useCatalog } from '../documents/scope.ts';
import { useGraphNode } from '../graph/nodes.ts';
import { tinted, translucent } from './overlays.ts';
import { Stage } from './Stage.tsx';
import { useLargePreview } from './use-large-preview.ts';
import type { ViewProps } from './view-props.ts';

/** Outputs with these names, on any node or group, are drawn over its first output and not shown on their own. */
const OVERLAY_PORTS = new Map([
  ['seams', (picture: Picture): Picture => tinted(picture, 0.85)],
  ['map', (picture: Picture): Picture => translucent(picture, 0.75)],
]);

export function isOverlayPort(port: string): boolean {
  return OVERLAY_PORTS.has(port);
}

/** The names and labels of the outputs that can be drawn over the one that is shown. */
export function useOverlayOptions({ producer, isFirstOutput }: ViewProps): [port: string, label: string][] {
  const spec = useCatalog().get(useGraphNode(producer)?.type ?? '');
  const ports = Object.entries(spec?.outputs ?? {}).filter(([port]) => isFirstOutput && isOverlayPort(port));
  return ports.map(([port, { label }]) => [port, label]);
}

interface Props {
  id: string;
  port: string;
  preview: ImagePreview;
  tiled: boolean;
}

/** An image with the output `port` of the node `id` drawn over it. */
export function OverlayStage({ id, port, preview, tiled }: Props): ReactNode {
  const shown = useLargePreview(id, { port, fallback: false });
  const overlay = useMemo(
    () => (shown?.type === 'image' ? OVERLAY_PORTS.get(port)?.(shown.picture) : undefined),
    [shown, port],
  );
  return <Stage key={[preview.width, preview.height, tiled].join()} {...preview} overlay={overlay} tiled={tiled} />;
}
