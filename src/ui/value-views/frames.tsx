import { type ReactNode, useEffect, useMemo, useState } from 'react';
import type { FramesPreview } from '../../nodes/wire-types/frames.ts';
import { PictureThumbnail } from '../viewer/PictureImage.tsx';
import { Stage } from '../viewer/Stage.tsx';
import { PictureDownload } from '../viewer/ToolbarButtons.tsx';
import type { ViewProps } from '../viewer/view-props.ts';
import type { ValueView } from './registry.ts';

/** Loops the frames of a clip, or shows a single frame. */
function Player({ preview: { picture, clip }, shape }: ViewProps & { preview: FramesPreview }): ReactNode {
  const tiled = shape === 'tiled';
  const [tick, setTick] = useState(0);
  useEffect(() => {
    if (!clip) return undefined;
    const timer = setInterval(() => setTick((last) => last + 1), 1000 / clip.rate);
    return (): void => clearInterval(timer);
  }, [clip]);
  const frame = useMemo(
    () => (clip ? { ...picture, rgba: clip.frames[tick % clip.frames.length] } : picture),
    [picture, clip, tick],
  );
  return (
    <Stage
      key={[picture.width, picture.height, tiled].join()}
      picture={frame}
      width={picture.width}
      height={picture.height}
      tiled={tiled}
    />
  );
}

export default {
  Content: Player,
  caption: ({ clip, step }) => (clip ? `${clip.frames.length} frames` : `step ${step}`),
  Toolbar: ({ preview, source, savable }) =>
    preview && <PictureDownload source={source} disabled={!savable} formats={false} />,
  Thumbnail: PictureThumbnail,
  thumbnailHeight: 146,
  shapes: ['tiled'],
  alwaysLarge: true,
  fileLabel: 'GIF',
} satisfies ValueView<FramesPreview>;
