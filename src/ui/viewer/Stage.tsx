import { Minus, Plus } from 'lucide-react';
import {
  type PointerEvent,
  type ReactNode,
  useEffect,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
  type WheelEvent,
} from 'react';
import type { Picture } from '../../nodes/preview-types.ts';
import { paint } from './PictureCanvas.tsx';

/** `x` and `y` are how far the picture's centre is from the stage's, in screen pixels. */
interface Camera {
  zoom: number;
  x: number;
  y: number;
}

const MARGIN = 16;
const ZOOM_STEP = Math.SQRT2;

interface Props {
  picture: Picture;
  /** Of the value itself, which the picture may be a smaller copy of. */
  width: number;
  height: number;
  tiled: boolean;
}

/** A picture to pan and zoom. It fits the stage until the user does either. */
export function Stage({ picture, width, height, tiled }: Props): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [box, setBox] = useState({ width: 0, height: 0 });
  const [moved, setMoved] = useState<Camera>();
  const copies = tiled ? 3 : 1;
  const fit = Math.max(0.01, Math.min((box.width - MARGIN) / width, (box.height - MARGIN) / height) / copies);
  const { zoom, x, y } = moved ?? { zoom: fit, x: 0, y: 0 };
  const source = useMemo(() => {
    const copy = new OffscreenCanvas(picture.width, picture.height);
    paint(copy, picture);
    return copy;
  }, [picture]);

  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setBox({ width: contentRect.width, height: contentRect.height }),
    );
    if (canvas.current) observer.observe(canvas.current);
    return (): void => observer.disconnect();
  }, []);

  useLayoutEffect(() => {
    const context = canvas.current?.getContext('2d');
    if (!context || box.width < 1 || box.height < 1) return;
    const ratio = devicePixelRatio;
    Object.assign(context.canvas, { width: Math.round(box.width * ratio), height: Math.round(box.height * ratio) });
    context.imageSmoothingEnabled = zoom < 4;
    context.imageSmoothingQuality = 'high';
    // One fill with a repeating pattern: copies drawn one by one would show hairlines that are not in the texture.
    context.translate((box.width / 2 + x) * ratio, (box.height / 2 + y) * ratio);
    context.scale((zoom * ratio * width) / source.width, (zoom * ratio * height) / source.height);
    context.translate((-copies * source.width) / 2, (-copies * source.height) / 2);
    if (copies === 1) return context.drawImage(source, 0, 0);
    context.fillStyle = context.createPattern(source, 'repeat') ?? '';
    context.fillRect(0, 0, copies * source.width, copies * source.height);
  }, [source, box, zoom, x, y, copies, width, height]);

  const zoomBy = (factor: number, aboutX = 0, aboutY = 0): void => {
    const next = Math.min(64, Math.max(Math.min(fit, 1) / 2, zoom * factor));
    setMoved({ zoom: next, x: aboutX + ((x - aboutX) * next) / zoom, y: aboutY + ((y - aboutY) * next) / zoom });
  };
  const onWheel = ({ deltaY, nativeEvent: { offsetX, offsetY } }: WheelEvent): void =>
    zoomBy(Math.exp(-deltaY / 400), offsetX - box.width / 2, offsetY - box.height / 2);
  const onPointerMove = ({ currentTarget, pointerId, movementX, movementY }: PointerEvent): void => {
    if (currentTarget.hasPointerCapture(pointerId))
      setMoved((last = { zoom, x, y }) => ({ ...last, x: last.x + movementX, y: last.y + movementY }));
  };

  return (
    <>
      <canvas
        ref={canvas}
        role="img"
        aria-label={tiled ? 'The picture, three by three' : 'The picture'}
        onWheel={onWheel}
        onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
        onPointerMove={onPointerMove}
        onDoubleClick={() => setMoved(undefined)}
      />
      <div className="zoom">
        <button className="icon-button" aria-label="Zoom the picture out" onClick={() => zoomBy(1 / ZOOM_STEP)}>
          <Minus />
        </button>
        <button
          className="icon-button"
          title={moved ? 'Fit the picture' : 'Show at 100%'}
          onClick={() => setMoved(moved ? undefined : { zoom: 1, x: 0, y: 0 })}
        >
          {Math.round(zoom * 100)}%
        </button>
        <button className="icon-button" aria-label="Zoom the picture in" onClick={() => zoomBy(ZOOM_STEP)}>
          <Plus />
        </button>
      </div>
    </>
  );
}
