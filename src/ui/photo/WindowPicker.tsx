import { type ComponentProps, type ReactNode, useState } from 'react';
import type { Size } from '../../ops/image/bitmap.ts';
import type { Rectangle } from '../../ops/image/photo-window.ts';
import { ARROWS } from '../widgets/arrow-keys.ts';
import { movedBy, withCornerMoved } from './window-geometry.ts';

const CORNERS = {
  'Top left corner': [0, 0],
  'Top right corner': [1, 0],
  'Bottom right corner': [1, 1],
  'Bottom left corner': [0, 1],
};
/** An arrow key moves by this fraction of the photo's longer side, or ten times that with Shift. */
const KEY_STEP = 0.005;

const percent = (fraction: number): string => `${100 * fraction}%`;

interface Props {
  photo: Size;
  area: Rectangle;
  onChange: (area: Rectangle) => void;
  /** The image to draw under the window. */
  children: ReactNode;
}

type Move = (from: Rectangle, x: number, y: number) => Rectangle;

/** A crop window over a photo. Dragging its inside moves it, and dragging a corner resizes it. */
export function WindowPicker({ photo, area, onChange, children }: Props): ReactNode {
  const [frame, setFrame] = useState<HTMLDivElement | null>(null);
  const [grab, setGrab] = useState({ x: 0, y: 0, area });
  const dragging = (move: Move): ComponentProps<'button'> => ({
    onPointerDown({ currentTarget, pointerId, clientX: x, clientY: y }) {
      currentTarget.setPointerCapture(pointerId);
      setGrab({ x, y, area });
    },
    onPointerMove({ currentTarget, pointerId, clientX, clientY }) {
      if (!currentTarget.hasPointerCapture(pointerId) || !frame) return;
      const scale = photo.width / frame.clientWidth;
      onChange(move(grab.area, (clientX - grab.x) * scale, (clientY - grab.y) * scale));
    },
    onKeyDown(event) {
      const step = Math.ceil(KEY_STEP * Math.max(photo.width, photo.height)) * (event.shiftKey ? 10 : 1);
      const direction = ARROWS.get(event.key);
      if (!direction) return;
      event.preventDefault();
      onChange(move(area, direction[0] * step, direction[1] * step));
    },
  });
  const box = {
    left: percent(area.left / photo.width),
    top: percent(area.top / photo.height),
    width: percent(area.width / photo.width),
    height: percent(area.height / photo.height),
  };
  const ratio = photo.width / photo.height;
  return (
    <div className="window-picker">
      <div ref={setFrame} style={{ aspectRatio: ratio, width: `min(100cqw, ${ratio} * 100cqh)` }}>
        <div className="window-shade">
          {children}
          <button
            aria-label="Window"
            title="Drag the window, or use the arrow keys."
            style={box}
            {...dragging((from, x, y) => movedBy(from, x, y, photo))}
          />
        </div>
        {Object.entries(CORNERS).map(([label, corner]) => (
          <button
            key={label}
            className="drag-handle"
            aria-label={label}
            style={{
              left: percent((area.left + corner[0] * area.width) / photo.width),
              top: percent((area.top + corner[1] * area.height) / photo.height),
              cursor: corner[0] === corner[1] ? 'nwse-resize' : 'nesw-resize',
            }}
            {...dragging((from, x, y) => withCornerMoved(from, corner, [x, y], photo))}
          />
        ))}
      </div>
    </div>
  );
}
