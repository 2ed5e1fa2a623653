import type { ReactNode } from 'react';
import type { ShownTrace, StepFrame } from '../../nodes/solvers/copy-steps/step-frame.ts';
import { tilesAlong, type Tiling } from '../../ops/values.ts';
import { MarkedPicture } from '../viewer/MarkedPicture.tsx';
import { boxPath, Outline } from './marks.tsx';
import { Figure, StepPanel } from './StepPanel.tsx';

interface Props {
  frame: StepFrame;
  trace: ShownTrace;
  tiles: Tiling;
  onPixel: (pixel: readonly number[]) => void;
}

/** The pixel in the middle of a window. */
export function middlePath({ width, height }: ShownTrace['place']): string {
  return boxPath({ left: width >> 1, top: height >> 1, width: 1, height: 1 });
}

export function PlacePanel({ frame, trace, tiles, onPixel }: Props): ReactNode {
  const { width, height, picture } = frame;
  const { place, known, knownCount, join } = trace;
  const shifts = (side: number, axis: 'x' | 'y'): number[] => (tilesAlong(tiles, axis) ? [-side, 0, side] : [0]);
  const boxes = shifts(width, 'x').flatMap((dx) =>
    shifts(height, 'y').map((dy) => boxPath({ ...place, left: place.left + dx, top: place.top + dy })),
  );
  const what = join ? 'The next patch goes in the frame.' : 'The next pixel is in the middle of the frame.';
  const matched =
    knownCount === 0
      ? 'Nothing there is known yet.'
      : `It must fit the ${knownCount.toLocaleString('en')} known pixels there.`;
  return (
    <StepPanel number={1} title="The place to fill" caption={`${what} ${matched} Click a pixel to go to its step.`}>
      <Figure label={`So far, ${width}×${height}`}>
        <MarkedPicture picture={picture} width={width} height={height} label="The picture so far" onPick={onPixel}>
          <Outline kind="place" path={boxes.join('')} />
        </MarkedPicture>
      </Figure>
      <Figure label={`The known pixels, ${place.width}×${place.height}`}>
        <MarkedPicture picture={known} width={place.width} height={place.height} label="The known pixels of the place">
          <Outline kind="place" path={boxPath({ ...place, left: 0, top: 0 }) + (join ? '' : middlePath(place))} />
        </MarkedPicture>
      </Figure>
    </StepPanel>
  );
}
