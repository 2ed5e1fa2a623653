import { type ReactNode, useMemo, useState } from 'react';
import type { TermGradients } from '../../nodes/losses/term-gradients.ts';
import { heatPicture, peakOf } from '../../ops/image/heat.ts';
import { formatValue } from '../widgets/format.ts';
import { HeatLegend } from './HeatLegend.tsx';
import { Stage } from './Stage.tsx';

/** Where a term is still wrong, over the candidate. */
export default function GradientMapView({ map }: { map: NonNullable<TermGradients['map']> }): ReactNode {
  const { width, height, data, sigma } = map;
  const [pixel, setPixel] = useState<number[]>();
  const { peak, picture } = useMemo(() => {
    const most = peakOf(map.data);
    return { peak: most, picture: heatPicture(map, (i) => map.data[i] / (most || 1), map.backdrop) };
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
          <HeatLegend peak={peak} /> Brightest where changing the picture would lower this term most: the size of its
          gradient, averaged over about {sigma} px.
        </p>
      ) : (
        <p className="note">This term has no gradient here, so it asks for no change.</p>
      )}
    </div>
  );
}
