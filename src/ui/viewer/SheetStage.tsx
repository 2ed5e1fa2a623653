import { type ReactNode, useCallback, useState } from 'react';
import type { FeaturesPreview } from '../../nodes/wire-types/features.ts';
import { indexOnSheet, type MapIndex } from '../../ops/image/sheet-layout.ts';
import { engine } from '../engine/engine.ts';
import { windowNote } from '../solvers/use-term-gradients.ts';
import { channelLabel, exactValue } from './channel-label.ts';
import { PointerCaption } from './PointerCaption.tsx';
import { Stage } from './Stage.tsx';
import type { LargePreview } from './use-large-preview.ts';

type Sheet = FeaturesPreview & LargePreview;

function placeText({ kind, model }: Sheet, layer: Sheet['layers'][number], { x, y, channel }: MapIndex): string {
  if (kind === 'gram' || kind === 'covariance') {
    const ofFeatures = { name: layer.name, channels: layer.width };
    return `channels ${channelLabel(model, ofFeatures, y)} × ${channelLabel(model, ofFeatures, x)}`;
  }
  const place = layer.width * layer.height > 1 ? ` at ${x}, ${y}` : '';
  return `channel ${channelLabel(model, layer, channel)}${place}`;
}

function SheetValue({ preview, x, y }: { preview: Sheet; x: number; y: number }): ReactNode {
  const query = useCallback(async () => {
    const { sheet, result, layers, part } = preview;
    const layer = layers.find(({ name }) => name === part);
    const index = sheet && layer && indexOnSheet(sheet, layer, x, y);
    if (!index || !result) return undefined;
    const value = await (await engine()).featureValue(result.key, result.port, layer.name, index);
    return `${layer.name}, ${placeText(preview, layer, index)}: ${value === undefined ? '–' : exactValue(value)}`;
  }, [preview, x, y]);
  return <PointerCaption label="Feature value" query={query} />;
}

/** A sheet of maps, with the value under the pointer. */
export function SheetStage({ preview }: { preview: Sheet }): ReactNode {
  const { picture, sheet, window } = preview;
  const { width, height } = picture;
  const [pixel, setPixel] = useState<number[]>();
  return (
    <>
      <Stage key={[width, height].join()} picture={picture} width={width} height={height} onProbe={sheet && setPixel} />
      {pixel && sheet && <SheetValue preview={preview} x={pixel[0]} y={pixel[1]} />}
      {window && !pixel && <span className="stage-caption">{windowNote({ window })}</span>}
    </>
  );
}
