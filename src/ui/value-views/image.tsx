import { lazy, type ReactNode } from 'react';
import type { ImagePreview } from '../../nodes/wire-types/image/index.ts';
import { hasFurtherMaps, mapLabel } from '../material-view/map-labels.ts';
import { MaskPainter } from '../viewer/MaskPainter.tsx';
import { OverlayStage, useOverlayOptions } from '../viewer/OverlayStage.tsx';
import { PictureImage } from '../viewer/PictureImage.tsx';
import { is3d } from '../viewer/ShapeButtons.tsx';
import { Stage } from '../viewer/Stage.tsx';
import { PictureDownload } from '../viewer/ToolbarButtons.tsx';
import type { ViewProps } from '../viewer/view-props.ts';
import { viewerParamOf } from '../viewer/viewer-param.ts';
import { Chooser } from '../widgets/Chooser.tsx';
import type { ValueView } from './registry.ts';

const LitView = lazy(() => import('../material-view/LitView.tsx'));

const TILING = { true: ', tiles', x: ', tiles left to right', y: ', tiles top to bottom', false: '' };

function caption({ width, height, tiles, maps, encoding }: ImagePreview): string {
  const contents = maps.join() === 'colour' ? '' : maps.length > 3 ? `, ${maps.length} maps` : `, ${maps.join(' + ')}`;
  return `${width}×${height}${contents}${encoding && encoding !== 'rgb' ? `, ${encoding}` : ''}${TILING[`${tiles}`]}`;
}

function Thumbnail({ preview: { picture, maps } }: { preview: ImagePreview }): ReactNode {
  return (
    <>
      <PictureImage picture={picture} />
      {maps.length > 1 && (
        <span className="further-maps">+ {maps.slice(1).map(mapLabel).join(', ').toLowerCase()}</span>
      )}
    </>
  );
}

function Content(props: ViewProps & { preview: ImagePreview }): ReactNode {
  const { preview, node, spec, status, producer, shape, mode, shown } = props;
  const overlays = useOverlayOptions(props);
  const edited = viewerParamOf(spec);
  const tiled = shape === 'tiled';
  if (edited?.param.kind === 'strokes' && status?.state !== 'deferred')
    return <MaskPainter node={node} name={edited.name} spec={edited.param} mask={preview} />;
  const map = preview.part ?? (hasFurtherMaps(preview.maps) ? preview.maps[0] : undefined);
  const probes = props.probes.map((probe) => ({ ...probe, map }));
  const flat = <Stage key={[preview.width, preview.height, tiled].join()} {...preview} tiled={tiled} probes={probes} />;
  if (is3d(shape))
    return (
      <LitView source={shown} preview={preview} solid={shape}>
        {flat}
      </LitView>
    );
  if (overlays.some(([port]) => port === mode))
    return <OverlayStage id={producer} mode={mode} preview={preview} tiled={tiled} />;
  return flat;
}

function MapChooser({ maps, shape, part = '', onPart }: ViewProps & { maps: string[] }): ReactNode {
  const options = maps.map((name) => [name, mapLabel(name)] as const);
  if (is3d(shape))
    return <Chooser label="Map to show" options={[['', 'Lit'], ...options]} value={part} onChange={onPart} />;
  // The first map is the usual picture, which also shows the opacity.
  return (
    <Chooser
      label="Map to show"
      options={options}
      value={part || maps[0]}
      onChange={(name) => onPart(name === maps[0] ? '' : name)}
    />
  );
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
      {preview && preview.maps.length > 1 && <MapChooser {...props} maps={preview.maps} />}
      {preview && <PictureDownload source={source} disabled={!savable} formats />}
    </>
  );
}

export default {
  Content,
  caption,
  Toolbar,
  Thumbnail,
  thumbnailHeight: 146,
  shapes: ['tiled', 'plane', 'sphere', 'cube'],
  names: () => ({ names: ['pixels'], standard: ['pixels'] }),
} satisfies ValueView<ImagePreview>;
