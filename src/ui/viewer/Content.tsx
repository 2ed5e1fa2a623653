import type { ReactNode } from 'react';
import type { Preview } from '../../nodes/wire-types/registry.ts';
import { MeasureTable } from '../study/MeasureList.tsx';
import { Player } from '../value-views/frames.tsx';
import { formatValue } from '../widgets/format.ts';
import type { Probe } from './PixelValues.tsx';
import { Stage } from './Stage.tsx';
import type { LargePreview } from './use-large-preview.ts';

const TILING = { true: ', tiles', x: ', tiles left to right', y: ', tiles top to bottom', false: '' };

export function caption(preview: Preview | undefined): string {
  if (preview?.type === 'image') return `${preview.width}×${preview.height}${TILING[`${preview.tiles}`]}`;
  if (preview?.type === 'frames') return preview.clip ? `${preview.clip.frames.length} frames` : `step ${preview.step}`;
  if (preview && 'caption' in preview) return preview.caption;
  if (preview?.type !== 'features') return '';
  const layer = preview.layers.find(({ name }) => name === preview.part);
  return layer ? `${layer.channels} ${layer.channels === 1 ? 'map' : 'maps'} of ${layer.width}×${layer.height}` : '';
}

/** A value of any type, as the viewer shows it. */
export function Content({
  preview,
  tiled,
  probes,
}: {
  preview: LargePreview;
  tiled: boolean;
  probes?: Probe[];
}): ReactNode {
  if (preview.type === 'network')
    return <p className="stage-text">{`${preview.title}: ${preview.names.join(', ')}`}</p>;
  if (preview.type === 'number') return <p className="stage-text">{preview.value}</p>;
  if (preview.type === 'measures') return <MeasureTable preview={preview} />;
  if (preview.type === 'frames') return <Player preview={preview} tiled={tiled} />;
  if (preview.type === 'loss') {
    return (
      <dl className="stage-text">
        {preview.terms.map(({ name, value, muted }, i) => (
          <div key={i} data-muted={muted}>
            <dt>{name}</dt>
            <dd>{formatValue(value)}</dd>
          </div>
        ))}
      </dl>
    );
  }
  const { width, height } = 'width' in preview ? preview : preview.picture;
  const copies = tiled && preview.type === 'image';
  return (
    <Stage
      key={[width, height, copies].join()}
      picture={preview.picture}
      width={width}
      height={height}
      result={preview.result}
      tiled={copies}
      tiles={preview.type === 'image' ? preview.tiles : undefined}
      probes={probes}
    />
  );
}
