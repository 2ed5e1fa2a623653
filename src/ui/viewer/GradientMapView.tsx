import { type ReactNode, useMemo, useState } from 'react';
import type { TermGradients } from '../../nodes/losses/term-gradients.ts';
import { heatPicture, peakOf } from '../../ops/image/heat.ts';
import { formatValue } from '../widgets/format.ts';
import { HeatLegend } from './HeatLegend.tsx';
import { Stage } from './Stage.tsx';

/** The scale spans at least this share of the peak, so that an even map shows no rounding noise. */
const LEAST_RANGE = 0.25;

/** Where a term is still wrong, over the candidate. Every term pulls a little everywhere, so the scale starts at the median. */
export default function GradientMapView({ map }: { map: NonNullable<TermGradients['map']> }): ReactNode {
  const { width, height, data, sigma, median } = map;
  const [pixel, setPixel] = useState<number[]>();
  const { peak, picture } = useMemo(() => {
    const most = peakOf(map.data);
    const range = Math.max(most - map.median, LEAST_RANGE * most) || 1;
    const levelAt = (i: number): number => Math.max(0, map.data[i] - map.median) / range;
    return { peak: most && map.median + range, picture: heatPicture(map, levelAt, map.backdrop) };
  }, [map]);
  return (
    <div className="gradient-map">
      <div className="stage">
        <Stage
          key={[width, height].join()}
          picture={picture}
          width={width}
          height={height}
          label="Where the term is still wrong"
          onProbe={setPixel}
        />
        {pixel && (
          <output className="stage-caption" aria-label="Map value" aria-live="off">
            {pixel.join(', ')}: {formatValue(data[pixel[1] * width + pixel[0]] ?? 0)}
          </output>
        )}
      </div>
      {peak > 0 ? (
        <p className="note">
          <HeatLegend low={median} peak={peak} /> The size of the term's gradient, blurred by {sigma} px, from its
          median up. Bright is where a change would help most.
        </p>
      ) : (
        <p className="note">This term has no gradient here, so it asks for no change.</p>
      )}
    </div>
  );
}
