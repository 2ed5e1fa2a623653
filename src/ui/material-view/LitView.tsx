import './lit-view.css';
import { type KeyboardEvent, type PointerEvent, type ReactNode, useEffect, useRef, useState } from 'react';
import type { ImagePreview } from '../../nodes/wire-types/image/index.ts';
import type { MaterialTextures } from '../../ops/materials/view/textures.ts';
import { ARROWS } from '../widgets/arrow-keys.ts';
import { CameraButtons, LightControl, SurfaceControls, ZOOM_STEP } from './LitControls.tsx';
import { LitScene } from './scene.ts';
import { pointLight, stepLight, useLitSettings } from './settings.ts';
import type { Solid } from './surfaces.ts';
import type { MapSource } from './use-result-query.ts';
import { useTextures } from './use-textures.ts';

/** An arrow key turns the solid by this many radians. */
const KEY_TURN = 0.15;

interface Props {
  /** Where the maps are read from. Without it, only the preview's picture is lit. */
  source: MapSource | undefined;
  /** If it is of one map, that is shown unlit. */
  preview: ImagePreview;
  solid: Solid;
  /** It leaves the wheel to the page. */
  embedded?: boolean;
  /** The flat view, which is shown where WebGL is missing. */
  children: ReactNode;
}

/** How what is drawn differs from the image. */
function remarks({ width, height, maps, part }: ImagePreview, textures: MaterialTextures, colourOnly: boolean): string {
  const shown = part ? undefined : textures;
  const unused = maps.filter((name) => !textures.maps.some((other) => other === name));
  return [
    shown && shown.width < width && `Shown at ${shown.width}×${shown.height}, reduced from ${width}×${height}.`,
    shown && unused.length > 0 && maps.length > 1 && (colourOnly ? 'Colour only.' : `Not shown: ${unused.join(', ')}.`),
    shown?.normalsFrom === 'height' && 'Normals are derived from the height.',
    shown?.normalsFrom === 'brightness' && 'Brightness is used as a bump map.',
  ]
    .filter(Boolean)
    .join(' ');
}

function Canvas({
  source,
  preview,
  solid,
  embedded = false,
  children,
  onRestart,
}: Props & { onRestart: () => void }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [scene, setScene] = useState<LitScene | null>();
  const [lost, setLost] = useState(false);
  const movesLight = useRef(false);
  const settings = useLitSettings();
  const { textures, colourOnly, problem } = useTextures(source, preview.picture, scene?.quality.side);
  const single = preview.part ? preview.picture : undefined;
  useEffect(() => {
    const created = canvas.current && LitScene.create(canvas.current, setLost);
    created?.allow(true, !embedded);
    setScene(created ?? null);
    return (): void => created?.dispose();
  }, [embedded]);
  useEffect(
    () => textures && scene?.show({ textures, single, solid, ...settings }),
    [scene, textures, single, solid, settings],
  );
  if (scene === null)
    return (
      <>
        {children}
        <p className="lit-missing" role="status">
          The 3D view needs WebGL 2, which this browser does not provide. The maps are shown flat.
        </p>
      </>
    );

  const onPointerDown = (event: PointerEvent): void => {
    movesLight.current = event.shiftKey;
    scene?.allow(!event.shiftKey, !embedded);
    if (event.shiftKey) pointLight(event);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const { key, shiftKey, ctrlKey, metaKey } = event;
    const step = ARROWS.get(key);
    if (ctrlKey || metaKey) return;
    if (step && shiftKey) stepLight(step);
    else if (step) scene?.orbit.rotate(KEY_TURN * step[0], KEY_TURN * step[1]);
    else if (key === '+' || key === '-') scene?.orbit.zoom(key === '+' ? ZOOM_STEP : 1 / ZOOM_STEP);
    else return;
    event.preventDefault();
  };
  const subject = preview.part ? `${preview.part} map` : preview.maps.length > 1 ? 'material' : 'picture';
  const remark = textures ? remarks(preview, textures, colourOnly) : 'Reading the maps…';
  return (
    <>
      <canvas
        ref={canvas}
        className="lit-view"
        role="img"
        tabIndex={0}
        aria-label={`The ${subject} on a ${solid}. Drag or use the arrow keys to turn it, and with Shift to move the light.`}
        onPointerDownCapture={onPointerDown}
        onPointerMove={(event) => movesLight.current && event.buttons > 0 && pointLight(event)}
        onKeyDown={onKeyDown}
        onDoubleClick={() => scene?.orbit.reset()}
      />
      <div className="lit-corner">
        {!single && <LightControl />}
        {remark && <p>{remark}</p>}
        {problem && <p role="alert">The maps could not be read: {problem}</p>}
      </div>
      <SurfaceControls depth={textures?.relief?.depth} />
      <CameraButtons onZoom={(factor) => scene?.orbit.zoom(factor)} onReset={() => scene?.orbit.reset()} />
      {lost && (
        <div className="upstream-error lit-lost" role="alert">
          <p>The browser has taken away the 3D view's graphics context. The result is not affected.</p>
          <button className="button" onClick={onRestart}>
            Restart the 3D view
          </button>
        </div>
      )}
    </>
  );
}

/** Fills a stage with an image on a solid, lit with all its maps. */
export default function LitView(props: Props): ReactNode {
  const [starts, setStarts] = useState(0);
  return <Canvas key={starts} {...props} onRestart={() => setStarts(starts + 1)} />;
}
