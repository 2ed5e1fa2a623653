import { type ReactNode, useEffect, useMemo, useState } from 'react';
import type { FramesPreview } from '../../nodes/wire-types/frames.ts';
import { Stage } from '../viewer/Stage.tsx';

/** Plays a preview that has all its frames, round and round. */
export function Player({ preview: { picture, clip }, tiled }: { preview: FramesPreview; tiled: boolean }): ReactNode {
  const [turn, setTurn] = useState(0);
  useEffect(() => {
    if (!clip) return undefined;
    const timer = setInterval(() => setTurn((last) => last + 1), 1000 / clip.rate);
    return (): void => clearInterval(timer);
  }, [clip]);
  const frame = useMemo(
    () => (clip ? { ...picture, rgba: clip.frames[turn % clip.frames.length] } : picture),
    [picture, clip, turn],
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
