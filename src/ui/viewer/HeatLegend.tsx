import type { ReactNode } from 'react';
import { heatPicture } from '../../ops/image/heat.ts';
import { formatValue } from '../widgets/format.ts';
import { PictureImage } from './PictureImage.tsx';

const STEPS = 65;
const UNSIGNED = heatPicture({ width: STEPS, height: 1 }, (x) => x / (STEPS - 1));
const FALLING = heatPicture({ width: STEPS, height: 1 }, (x) => 1 - x / (STEPS - 1));
const SIGNED = heatPicture({ width: STEPS, height: 1 }, (x) => (2 * x) / (STEPS - 1) - 1);

/** A colour scale. A negative `low` stands for the one that is symmetric about 0. On a `falling` one, low is bright. */
export function HeatLegend({ low, peak, falling }: { low: number; peak: number; falling?: boolean }): ReactNode {
  return (
    <span className="heat-legend">
      <span>{formatValue(low)}</span>
      <PictureImage picture={falling ? FALLING : low < 0 ? SIGNED : UNSIGNED} label="to" />
      {formatValue(peak)}
      {falling && '+'}
    </span>
  );
}
