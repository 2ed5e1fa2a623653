import './marked-picture.css';
import { type KeyboardEvent, type MouseEvent, type ReactNode, useState } from 'react';
import type { Point } from '../../ops/geometry/homography.ts';
import type { Picture, Size } from '../../ops/image/bitmap.ts';
import { ARROWS } from '../widgets/arrow-keys.ts';
import { PictureImage } from './PictureImage.tsx';

/** A picture up to this wide is mostly shown enlarged, and is drawn as sharp pixels. */
const SHARP_UP_TO = 400;

interface Props extends Partial<Size> {
  picture: Picture;
  label: string;
  /** SVG elements, in the pixels of `width` and `height`. By default those are the picture's own. */
  children?: ReactNode;
  /** The pixel under the pointer or the keyboard's cursor, or none once that has left. */
  onPoint?: (pixel: Point | undefined) => void;
  /** A click, or Enter. */
  onPick?: (pixel: Point) => void;
  /** Where the keyboard's cursor starts. By default that is the middle. */
  start?: Point;
}

/** A picture as large as its container allows, with marks over it. The arrow keys point too; Shift moves ten pixels. */
export function MarkedPicture({ picture, label, children, onPoint, onPick, start, ...size }: Props): ReactNode {
  const { width = picture.width, height = picture.height } = size;
  const [cursor, setCursor] = useState<Point>();
  const isActive = (onPoint ?? onPick) !== undefined;
  const within = (x: number, y: number): Point => [
    Math.max(0, Math.min(width - 1, Math.floor(x))),
    Math.max(0, Math.min(height - 1, Math.floor(y))),
  ];
  const pixelUnder = ({ currentTarget, clientX, clientY }: MouseEvent): Point => {
    const box = currentTarget.getBoundingClientRect();
    return within(((clientX - box.left) * width) / box.width, ((clientY - box.top) * height) / box.height);
  };
  const leave = (): void => {
    setCursor(undefined);
    onPoint?.(undefined);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const arrow = ARROWS.get(event.key);
    if (!arrow && event.key !== 'Enter') return;
    event.preventDefault();
    const [x, y] = cursor ?? start ?? [width / 2, height / 2];
    const [dx, dy] = (arrow ?? [0, 0]).map((step) => step * (event.shiftKey ? 10 : 1));
    const to = within(x + dx, y + dy);
    setCursor(to);
    onPoint?.(to);
    if (!arrow && cursor) onPick?.(to);
  };
  const handlers = {
    tabIndex: 0,
    onKeyDown,
    onBlur: leave,
    onPointerMove: (event: MouseEvent) => onPoint?.(pixelUnder(event)),
    onPointerLeave: leave,
    onClick: (event: MouseEvent) => onPick?.(pixelUnder(event)),
  };
  return (
    <div className="marked-picture">
      <div
        role={isActive ? 'application' : 'img'}
        aria-label={label}
        data-sharp={picture.width <= SHARP_UP_TO}
        style={{ '--ratio': width / height } as object}
        {...(isActive && handlers)}
      >
        <PictureImage picture={picture} />
        <svg viewBox={`0 0 ${width} ${height}`} preserveAspectRatio="none" aria-hidden>
          {children}
          {cursor && <Ring x={cursor[0] + 0.5} y={cursor[1] + 0.5} kind="cursor" />}
        </svg>
      </div>
    </div>
  );
}

/** A dot that has one size on the screen at any zoom. */
export function Ring({ x, y, kind }: { x: number; y: number; kind: 'main' | 'other' | 'cursor' }): ReactNode {
  return (
    <g className="ring" data-kind={kind}>
      {[0, 1, 2].map((layer) => (
        <path key={layer} d={`M${x} ${y}h0`} />
      ))}
    </g>
  );
}
