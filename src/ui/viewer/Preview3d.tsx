import { type KeyboardEvent, type PointerEvent, type ReactNode, useEffect, useRef, useState } from 'react';
import type { Picture } from '../../ops/image/bitmap.ts';
import { ARROWS } from '../widgets/arrow-keys.ts';
import { createScene, type Scene3d } from './scene-3d.ts';

/** An arrow key rotates as much as a drag of this many pixels. */
const KEY_STEP = 15;

export default function Preview3d({ picture, shape }: { picture: Picture; shape: 'sphere' | 'cube' }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [scene, setScene] = useState<Scene3d | null>();
  useEffect(() => {
    const created = canvas.current && createScene(canvas.current);
    setScene(created ?? null);
    return (): void => created?.dispose();
  }, []);
  useEffect(() => scene?.show(picture, shape), [scene, picture, shape]);
  if (scene === null)
    return <p className="stage-text muted">The 3D view needs WebGL 2, which this browser does not provide.</p>;
  const onPointerMove = ({ currentTarget, pointerId, movementX, movementY }: PointerEvent): void => {
    if (currentTarget.hasPointerCapture(pointerId)) scene?.rotate(movementX, movementY);
  };
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    const step = ARROWS.get(key);
    if (step) scene?.rotate(KEY_STEP * step[0], KEY_STEP * step[1]);
  };
  return (
    <canvas
      ref={canvas}
      className="preview-3d"
      role="img"
      tabIndex={0}
      aria-label={`The picture on a ${shape}. Drag it, or use the arrow keys.`}
      onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
      onPointerMove={onPointerMove}
      onKeyDown={onKeyDown}
    />
  );
}
