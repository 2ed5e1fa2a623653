import { type KeyboardEvent, type PointerEvent, type ReactNode, useEffect, useRef, useState } from 'react';
import type { Picture } from '../../ops/image/bitmap.ts';
import { ARROWS } from '../widgets/arrow-keys.ts';
import { drawSolid, type Pose } from './draw-solid.ts';
import { paint } from './paint.ts';

/** It is drawn small at once, and large when it has been still for a moment. */
const SIDES = { moving: 240, still: 800 };
const STILL_MS = 200;
const RADIANS_PER_PIXEL = 0.01;

export default function Solid({ picture, shape }: { picture: Picture; shape: 'sphere' | 'cube' }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [pose, setPose] = useState<Pose>({ yaw: 0.6, pitch: 0.45 });
  useEffect(() => {
    const draw = (side: number): void =>
      void (canvas.current && paint(canvas.current, drawSolid(picture, shape, pose, side)));
    const frame = requestAnimationFrame(() => draw(SIDES.moving));
    const timer = setTimeout(draw, STILL_MS, SIDES.still);
    return (): void => {
      cancelAnimationFrame(frame);
      clearTimeout(timer);
    };
  }, [picture, shape, pose]);
  const turn = (x: number, y: number): void =>
    setPose(({ yaw, pitch }) => ({
      yaw: yaw + x * RADIANS_PER_PIXEL,
      pitch: Math.max(-1.5, Math.min(1.5, pitch + y * RADIANS_PER_PIXEL)),
    }));
  const onPointerMove = ({ currentTarget, pointerId, movementX, movementY }: PointerEvent): void => {
    if (currentTarget.hasPointerCapture(pointerId)) turn(movementX, movementY);
  };
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    const step = ARROWS.get(key);
    if (step) turn(15 * step[0], 15 * step[1]);
  };
  return (
    <canvas
      ref={canvas}
      className="solid"
      role="img"
      tabIndex={0}
      aria-label={`The picture on a ${shape}. Drag it, or use the arrow keys.`}
      onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
      onPointerMove={onPointerMove}
      onKeyDown={onKeyDown}
    />
  );
}
