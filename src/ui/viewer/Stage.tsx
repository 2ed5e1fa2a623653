import { Minus, Plus } from 'lucide-react';
import {
  type Dispatch,
  type KeyboardEvent,
  type PointerEvent,
  type ReactNode,
  type SetStateAction,
  useEffect,
  useLayoutEffect,
  useRef,
  useState,
  type WheelEvent,
} from 'react';
import type { Picture, Size } from '../../ops/image/bitmap.ts';
import type { Rectangle } from '../../ops/image/photo-window.ts';
import type { Tiling } from '../../ops/values.ts';
import { ARROWS } from '../widgets/arrow-keys.ts';
import { MASK_COLOUR } from './overlays.ts';
import { cachedCanvasOf } from './picture-canvas.ts';
import { PixelValues, type Probe } from './PixelValues.tsx';
import { useDetail } from './use-detail.ts';
import type { ResultRef } from './use-large-preview.ts';

/** `x` and `y` are how far the picture's centre is from the stage's, in screen pixels. */
export interface Camera {
  zoom: number;
  x: number;
  y: number;
}

/** One camera for several stages, and the size that each fits into view. */
export interface SharedCamera {
  camera: Camera | undefined;
  onCamera: Dispatch<SetStateAction<Camera | undefined>>;
  width: number;
  height: number;
}

const MARGIN = 16;
const COUNTS = ['none', 'one', 'two', 'three'];
const ZOOM_STEP = Math.SQRT2;

interface Props {
  picture: Picture;
  /** Of the value itself, which the picture may be a smaller copy of. */
  width: number;
  height: number;
  /** Where more detail comes from, if the picture is such a copy. */
  result?: ResultRef;
  tiled?: boolean;
  /** How many copies stand side by side when it is tiled. */
  copies?: 2 | 3;
  /** A picture that tiles along one axis only is repeated along that one. */
  tiles?: Tiling;
  /** How many times the picture's size is to fit into view. */
  fitScale?: number;
  /** What is laid over the stage, given where the picture is on it. */
  children?: (frame: Rectangle) => ReactNode;
  /** Laid over the picture, by its own opacity. */
  overlay?: Picture;
  /** Another picture, which shows left of a share `at` of the stage's width. */
  wipe?: { picture: Picture; width: number; height: number; result?: ResultRef; at: number };
  /** Whose values to show for the pixel under the pointer. */
  probes?: Probe[];
  link?: SharedCamera;
  /** A click that is not a drag, at shares of the picture's size. */
  onPick?: (place: number[]) => void;
  /** With a brush, dragging paints. It tells of each place at once, or of the stroke at its end. Its radius and points are shares of the picture's size. */
  brush?: { radius: number; erase: boolean; onStroke?: (points: number[]) => void; onDab?: (place: number[]) => void };
}

/** A picture that starts between two of the screen's pixels is blurred, even at 100%. */
function onDevicePixel(place: number, round = Math.floor): number {
  return round(place * devicePixelRatio) / devicePixelRatio;
}

/** The part of a frame that lies on the stage, in the picture's pixels. */
function visiblePart(frame: Rectangle, stage: Size, zoom: number): Rectangle {
  const left = Math.max(0, -frame.left);
  const top = Math.max(0, -frame.top);
  return {
    left: left / zoom,
    top: top / zoom,
    width: (Math.min(frame.width, stage.width - frame.left) - left) / zoom,
    height: (Math.min(frame.height, stage.height - frame.top) - top) / zoom,
  };
}

/** A picture to pan and zoom. It fits the stage until the user does either. */
export function Stage({
  picture,
  width,
  height,
  result,
  tiled = false,
  copies = 3,
  tiles,
  fitScale = 1,
  children,
  overlay,
  wipe,
  probes = [],
  link,
  onPick,
  brush,
}: Props): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [box, setBox] = useState({ width: 0, height: 0 });
  const own = useState<Camera>();
  const [moved, setMoved] = link ? [link.camera, link.onCamera] : own;
  const pressed = useRef([0, 0]);
  const across = tiled && tiles !== 'y' ? copies : 1;
  const down = tiled && tiles !== 'x' ? copies : 1;
  const [fitted, margin] = link ? [link, 0] : [{ width, height }, MARGIN];
  const fit = Math.max(
    0.01,
    Math.min((box.width - margin) / fitted.width / across, (box.height - margin) / fitted.height / down) / fitScale,
  );
  const { zoom, x, y } = moved ?? { zoom: fit, x: 0, y: 0 };
  const left = onDevicePixel(box.width / 2 + x - (across * width * zoom) / 2);
  const top = onDevicePixel(box.height / 2 + y - (down * height * zoom) / 2);
  const frame = { left, top, width: across * width * zoom, height: down * height * zoom };
  const visible = visiblePart(frame, box, zoom);
  const detail = useDetail({ picture, width, result }, visible, zoom * devicePixelRatio);
  const wipedDetail = useDetail(wipe, visible, zoom * devicePixelRatio);
  const [pixel, setPixel] = useState<number[]>();
  /** The stroke under way; or, while the pointer only hovers, its one place. */
  const [trail, setTrail] = useState<number[]>([]);

  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setBox({
        width: onDevicePixel(contentRect.width, Math.round),
        height: onDevicePixel(contentRect.height, Math.round),
      }),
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
    context.translate(left * ratio, top * ratio);
    context.scale(zoom * ratio, zoom * ratio);
    const draw = (shown: Picture, size: Size, finer?: typeof detail): void => {
      const layer = cachedCanvasOf(shown);
      // One fill with a repeating pattern: copies drawn one by one would show hairlines that are not in the texture.
      const pattern = across * down > 1 && context.createPattern(layer, 'repeat');
      if (pattern) {
        pattern.setTransform(new DOMMatrix().scale(size.width / layer.width, size.height / layer.height));
        context.fillStyle = pattern;
        context.fillRect(0, 0, across * width, down * height);
      } else context.drawImage(layer, 0, 0, size.width, size.height);
      if (!finer) return;
      const { region } = finer;
      context.save();
      context.beginPath();
      context.rect(0, 0, across * size.width, down * size.height);
      context.clip();
      context.drawImage(cachedCanvasOf(finer.picture), region.left, region.top, region.width, region.height);
      context.restore();
    };
    draw(picture, { width, height }, detail);
    if (overlay) draw(overlay, { width, height });
    if (wipe) {
      const placed = context.getTransform();
      const edge = Math.round(wipe.at * context.canvas.width);
      context.save();
      context.resetTransform();
      context.fillStyle = 'white';
      context.fillRect(edge, 0, ratio, context.canvas.height);
      context.clearRect(0, 0, edge, context.canvas.height);
      context.beginPath();
      context.rect(0, 0, edge, context.canvas.height);
      context.clip();
      context.setTransform(placed);
      draw(wipe.picture, wipe, wipedDetail);
      context.restore();
    }
    if (!brush || trail.length === 0) return;
    Object.assign(context, {
      lineWidth: 2 * brush.radius * Math.max(width, height),
      lineCap: 'round',
      lineJoin: 'round',
    });
    context.strokeStyle = `rgb(${brush.erase ? '255 255 255' : MASK_COLOUR.join(' ')} / 55%)`;
    context.beginPath();
    context.moveTo(trail[0] * width - 0.01, trail[1] * height);
    for (let i = 0; i < trail.length; i += 2) context.lineTo(trail[i] * width, trail[i + 1] * height);
    context.stroke();
  }, [picture, overlay, detail, box, zoom, left, top, across, down, width, height, brush, trail, wipe, wipedDetail]);

  const zoomBy = (factor: number, aboutX = 0, aboutY = 0): void => {
    const next = Math.min(64, Math.max(Math.min(fit, 1) / 2, zoom * factor));
    setMoved({ zoom: next, x: aboutX + ((x - aboutX) * next) / zoom, y: aboutY + ((y - aboutY) * next) / zoom });
  };
  const onWheel = ({ deltaY, nativeEvent: { offsetX, offsetY } }: WheelEvent): void =>
    zoomBy(Math.exp(-deltaY / 400), offsetX - box.width / 2, offsetY - box.height / 2);
  const placeOf = ({ nativeEvent: { offsetX, offsetY } }: PointerEvent): number[] =>
    [(offsetX - box.width / 2 - x) / width, (offsetY - box.height / 2 - y) / height].map((offset) =>
      Math.max(-1, Math.min(2, Math.round(1000 * (offset / zoom + 0.5)) / 1000)),
    );
  /** The pixel at an offset from the stage's middle, on whichever copy. */
  const probe = (offsetX: number, offsetY: number): void => {
    const at = [
      [offsetX, width, across],
      [offsetY, height, down],
    ].map(([offset, side, count]) => [Math.floor(offset / zoom + (count * side) / 2), side, count]);
    setPixel(
      at.every(([index, side, count]) => index >= 0 && index < count * side)
        ? at.map(([index, side]) => index % side)
        : undefined,
    );
  };
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    const [dx, dy] = (ARROWS.get(key) ?? [0, 0]).map((step) => step * Math.max(zoom, 8));
    if (key === '+' || key === '-') zoomBy(key === '+' ? ZOOM_STEP : 1 / ZOOM_STEP);
    if (!dx && !dy) return;
    setMoved({ zoom, x: x - dx, y: y - dy });
    if (probes.length > 0) probe(dx - x, dy - y);
  };
  const onPointerDown = (event: PointerEvent): void => {
    event.currentTarget.setPointerCapture(event.pointerId);
    pressed.current = [event.clientX, event.clientY];
    if (brush) setTrail(placeOf(event));
    brush?.onDab?.(placeOf(event));
  };
  const onPointerMove = (event: PointerEvent): void => {
    const place = placeOf(event);
    const held = event.currentTarget.hasPointerCapture(event.pointerId);
    const { offsetX, offsetY } = event.nativeEvent;
    if (probes.length > 0) probe(offsetX - box.width / 2 - x, offsetY - box.height / 2 - y);
    if (held) brush?.onDab?.(place);
    if (brush) setTrail((last) => (held && brush.onStroke ? [...last, ...place] : place));
    else if (held)
      setMoved((last = { zoom, x, y }) => ({ ...last, x: last.x + event.movementX, y: last.y + event.movementY }));
  };
  const onPointerUp = (event: PointerEvent): void => {
    if (event.button === 0 && event.currentTarget.hasPointerCapture(event.pointerId))
      brush?.onStroke?.([...trail, ...placeOf(event)]);
    if (Math.hypot(event.clientX - pressed.current[0], event.clientY - pressed.current[1]) < 4)
      onPick?.(placeOf(event));
    setTrail([]);
  };

  return (
    <>
      <canvas
        ref={canvas}
        role="img"
        aria-label={tiled ? `The picture, ${COUNTS[across]} by ${COUNTS[down]}` : 'The picture'}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onWheel={onWheel}
        data-picks={onPick !== undefined}
        data-brush={brush !== undefined}
        onPointerDown={onPointerDown}
        onPointerUp={onPointerUp}
        onPointerLeave={() => {
          setTrail([]);
          setPixel(undefined);
        }}
        onPointerMove={onPointerMove}
        onDoubleClick={() => brush ?? setMoved(undefined)}
      />
      {children?.(frame)}
      {pixel && <PixelValues probes={probes} x={pixel[0]} y={pixel[1]} />}
      <div className="zoom" hidden={link !== undefined}>
        <button
          type="button"
          className="icon-button"
          aria-label="Zoom the picture out"
          onClick={() => zoomBy(1 / ZOOM_STEP)}
        >
          <Minus />
        </button>
        <button
          type="button"
          className="icon-button"
          title={moved ? 'Fit the picture' : 'Show at 100%'}
          onClick={() => setMoved(moved ? undefined : { zoom: 1, x: 0, y: 0 })}
        >
          {Math.round(zoom * 100)}%
        </button>
        <button
          type="button"
          className="icon-button"
          aria-label="Zoom the picture in"
          onClick={() => zoomBy(ZOOM_STEP)}
        >
          <Plus />
        </button>
      </div>
    </>
  );
}
