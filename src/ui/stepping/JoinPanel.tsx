import type { ReactNode } from 'react';
import type { ShownTrace } from '../../nodes/solvers/copy-steps/step-frame.ts';
import { HeatLegend } from '../viewer/HeatLegend.tsx';
import { MarkedPicture } from '../viewer/MarkedPicture.tsx';
import { formatValue } from '../widgets/format.ts';
import { roundedCost } from './candidates.ts';
import { Outline } from './marks.tsx';
import { middlePath } from './PlacePanel.tsx';
import { Figure, StepPanel } from './StepPanel.tsx';

function captionOf({ join, errors: { mean }, eligible, picked }: ShownTrace, votes: boolean): string {
  if (!join) {
    const made =
      votes && eligible > 1 && !picked
        ? 'The new pixel is the mean of all allowed matches.'
        : 'Only the pixel in its middle is copied.';
    if (mean === undefined) return made;
    return `${roundedCost(mean) > 0 ? 'Bright is where the match differs' : 'The match is exact'}. ${made}`;
  }
  if (mean === undefined) return 'The patch overlaps nothing, so it is laid whole.';
  if (join.rejected) return 'Even its best cut would not lower the error of the seams there, so the patch is not laid.';
  const overall = formatValue(roundedCost(mean));
  if (join.blends) return `Bright is where old and new differ, by ${overall} on average. Both are blended there.`;
  if (join.cut.error === undefined)
    return `Bright is where old and new differ, by ${overall} on average. The patch covers the old, uncut.`;
  return `Bright is where old and new differ. The mean error is ${overall}, and ${formatValue(roundedCost(join.cut.error))} along the blue cut.`;
}

/** `votes` is set if a single pixel is the mean of its matches. */
export function JoinPanel({ trace, votes }: { trace: ShownTrace; votes: boolean }): ReactNode {
  const { place, errors, join, chosen } = trace;
  const size = { width: place.width, height: place.height };
  return (
    <StepPanel
      number={4}
      title={join ? 'The error surface and the cut' : 'The pixel is copied'}
      caption={captionOf(trace, votes)}
    >
      <Figure label={errors.mean === undefined ? 'No error yet' : <HeatLegend low={0} peak={errors.peak} />}>
        <MarkedPicture picture={errors.picture} {...size} label="The error surface">
          {join && !join.blends && <Outline kind="cut" path={join.cut.path} />}
        </MarkedPicture>
      </Figure>
      <Figure label={join ? (join.rejected ? 'As it was tried' : 'Joined') : 'The match'}>
        <MarkedPicture picture={join?.picture ?? chosen.picture} {...size} label="The place after the step">
          {!join && <Outline kind="chosen" path={middlePath(place)} />}
        </MarkedPicture>
      </Figure>
    </StepPanel>
  );
}
