import type { ReactNode } from 'react';
import type { Picture, Size } from '../../ops/image/bitmap.ts';
import { Stage } from './Stage.tsx';
import type { ResultRef } from './use-large-preview.ts';

interface Props extends Partial<Size> {
  picture: Picture;
  result?: ResultRef;
}

/** An untiled stage for any preview that has a picture. */
export function PreviewStage({ preview }: { preview: Props }): ReactNode {
  const { picture, result, width = picture.width, height = picture.height } = preview;
  return <Stage key={[width, height].join()} picture={picture} width={width} height={height} result={result} />;
}
