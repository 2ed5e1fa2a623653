import { lazy, type ReactNode } from 'react';
import type { ImagePreview } from '../../nodes/wire-types/image/index.ts';
import { MaskPainter } from '../viewer/MaskPainter.tsx';
import { OverlayStage, useOverlayOptions } from '../viewer/OverlayStage.tsx';
import { PictureThumbnail } from '../viewer/PictureImage.tsx';
import { is3d } from '../viewer/ShapeButtons.tsx';
import { Stage } from '../viewer/Stage.tsx';
import { PictureDownload } from '../viewer/ToolbarButtons.tsx';
import type { ViewProps } from '../viewer/view-props.ts';
import { viewerParamOf } from '../viewer/viewer-param.ts';
import { Chooser } from '../widgets/Chooser.tsx';
import type { ValueView } from './registry.ts';

const Preview3d = lazy(() => import('../viewer/Preview3d.tsx'));

const TILING = { true: ', tiles', x: ', tiles left to right', y: ', tiles top to bottom', false: '' };

function caption({ width, height, tiles, maps, encoding }: ImagePreview): string {
  const contents = maps.join() === 'colour' ? '' : `, ${maps.join(' + ')}`;
  return `${width}×${height}${contents}${encoding && encoding !== 'rgb' ? `, ${encoding}` : ''}${TILING[`${tiles}`]}`;
}

function Content(props: ViewProps & { preview: ImagePreview }): ReactNode {
  const { preview, node, spec, status, producer, shape, mode, probes } = props;
  const overlays = useOverlayOptions(props);
  const edited = viewerParamOf(spec);
  const tiled = shape === 'tiled';
  if (edited?.param.kind === 'strokes' && status?.state !== 'deferred')
    return <MaskPainter node={node} name={edited.name} spec={edited.param} mask={preview} />;
  if (is3d(shape)) return <Preview3d picture={preview.picture} shape={shape} />;
  if (overlays.some(([port]) => port === mode))
    return <OverlayStage id={producer} mode={mode} preview={preview} tiled={tiled} />;
  return <Stage key={[preview.width, preview.height, tiled].join()} {...preview} tiled={tiled} probes={probes} />;
}

function Toolbar(props: ViewProps & { preview?: ImagePreview }): ReactNode {
  const { preview, spec, source, isFirstOutput, savable, mode, onMode } = props;
  const overlays = useOverlayOptions(props);
  const param = viewerParamOf(spec)?.param;
  return (
    <>
      {param?.kind === 'points' && isFirstOutput && (
        <Chooser
          label="What to show"
          options={[
            ['', param.label],
            ['result', 'Result'],
          ]}
          value={mode}
          onChange={onMode}
        />
      )}
      <Chooser
        label="Overlay"
        title="Sources and Source map show where in the photo each pixel came from."
        options={[['', 'Picture'], ...overlays]}
        value={mode}
        onChange={onMode}
      />
      {preview && <PictureDownload source={source} disabled={!savable} formats />}
    </>
  );
}

export default {
  Content,
  caption,
  Toolbar,
  Thumbnail: PictureThumbnail,
  thumbnailHeight: 146,
  shapes: ['tiled', 'sphere', 'cube'],
  names: () => ({ names: ['pixels'], standard: ['pixels'] }),
} satisfies ValueView<ImagePreview>;
