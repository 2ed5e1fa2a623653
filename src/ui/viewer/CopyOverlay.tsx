import { type ReactNode, useMemo } from 'react';
import type { ImagePreview } from '../../nodes/wire-types/image/index.ts';
import { tinted, translucent } from './overlays.ts';
import { Stage } from './Stage.tsx';
import { useLargePreview } from './use-large-preview.ts';

/** A copying method's picture under its seams, or under its source map. */
export function CopyOverlay({
  id,
  port,
  preview,
  tiled,
}: {
  id: string;
  port: string;
  preview: ImagePreview;
  tiled: boolean;
}): ReactNode {
  const shown = useLargePreview(id, undefined, port, false);
  const overlay = useMemo(
    () =>
      shown?.type !== 'image'
        ? undefined
        : port === 'map'
          ? translucent(shown.picture, 0.75)
          : tinted(shown.picture, 0.85),
    [shown, port],
  );
  return <Stage key={[preview.width, preview.height, tiled].join()} {...preview} overlay={overlay} tiled={tiled} />;
}
