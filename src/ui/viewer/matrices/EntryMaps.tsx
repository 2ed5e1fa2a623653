import { type ReactNode, useMemo } from 'react';
import { heatPicture, peakOf } from '../../../ops/image/heat.ts';
import type { EntryMaps as Maps, MatrixSide } from '../../../ops/inspection/matrix-side.ts';
import { channelName } from '../../../ops/networks/channel-names.ts';
import { formatValue } from '../../widgets/format.ts';
import { channelLabel } from '../channel-label.ts';
import { HeatLegend } from '../HeatLegend.tsx';
import { PictureImage } from '../PictureImage.tsx';

export interface NamedSide extends MatrixSide {
  title: string;
}

type WithMaps = NamedSide & { maps: Maps };

function Row({
  sides,
  part,
  title,
}: {
  sides: WithMaps[];
  part: 'row' | 'column' | 'product';
  title: string;
}): ReactNode {
  const { peak, signed, pictures } = useMemo(() => {
    const all = sides.map(({ maps }) => maps[part]);
    const most = peakOf(...all);
    return {
      peak: most,
      signed: all.some((values) => values.some((value) => value < 0)),
      pictures: sides.map(({ maps }) => heatPicture(maps, (pixel) => maps[part][pixel] / (most || 1), maps.backdrop)),
    };
  }, [sides, part]);
  return (
    <>
      <p title={title}>
        <span>{title}</span>
        <HeatLegend low={signed ? -peak : 0} peak={peak} />
      </p>
      {sides.map((side, i) => (
        <PictureImage key={side.title} picture={pictures[i]} label={`${title}, on the ${side.title.toLowerCase()}`} />
      ))}
    </>
  );
}

/** An entry's two channels and their product, over each picture. The pictures of a row share one scale. */
export function EntryMaps({ sides: all }: { sides: NamedSide[] }): ReactNode {
  const sides = useMemo(() => all.filter((side): side is WithMaps => side.maps !== undefined), [all]);
  if (sides.length === 0) return null;
  const [{ model, layer, maps }] = sides;
  const [row, column] = maps.entry;
  const titleOf = (channel: number): string =>
    channelName(model, layer, channel) ? channelLabel(model, layer, channel) : `Channel ${channel + 1}`;
  return (
    <div className="entry-maps" role="group" aria-label="The entry's channels" data-sides={sides.length}>
      {sides.map(({ title, matrix }) => (
        <h3 key={title}>
          {title} <span>{formatValue(matrix[row * layer.channels + column])}</span>
        </h3>
      ))}
      <Row sides={sides} part="row" title={titleOf(row)} />
      <Row sides={sides} part="column" title={titleOf(column)} />
      <Row sides={sides} part="product" title="Together: their product" />
    </div>
  );
}
