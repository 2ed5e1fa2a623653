import type { ReactNode } from 'react';
import { heatPicture } from '../../ops/image/heat.ts';
import { formatValue } from '../widgets/format.ts';
import { PictureImage } from './PictureImage.tsx';

const STEPS = 65;
const UNSIGNED = heatPicture({ width: STEPS, height: 1 }, (x) => x / (STEPS - 1));
const SIGNED = heatPicture({ width: STEPS, height: 1 }, (x) => (2 * x) / (STEPS - 1) - 1);

/** The colour scale from 0, or from −`peak`, to `peak`. */
export function HeatLegend({ peak, signed = false }: { peak: number; signed?: boolean }): ReactNode {
  return (
    <span className="heat-legend">
      {formatValue(signed ? -peak : 0)}
      <PictureImage picture={signed ? SIGNED : UNSIGNED} label="to" />
      {formatValue(peak)}
    </span>
  );
}
