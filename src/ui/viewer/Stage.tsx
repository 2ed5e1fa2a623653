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

/** `x` and `y` are the offset of the picture's centre from the stage's, in CSS pixels. */
export interface Camera {
  zoom: number;
  x: number;
  y: number;
}

/** A camera shared by several stages, and the image size that each fits into view. */
export interface SharedCamera {
  camera: Camera | undefined;
  onCamera: Dispatch<SetStateAction<Camera | undefined>>;
  width: number;
  height: number;
}

const MARGIN = 16;
const COUNTS = ['none', 'one', 'two', 'three'];
/** A press that moves less than this, in CSS pixels, is a click. */
const CLICK_SLOP = 4;
const ZOOM_STEP = Math.SQRT2;

export interface StagePicture {
  picture: Picture;
  /** The size of the value. `picture` may be a smaller copy. */
  width: number;
  height: number;
  /** The cached result to read full-resolution regions from. */
  result?: ResultRef;
}

interface Props extends StagePicture {
  label?: string;
  tiled?: boolean;
  /** The number of copies along each axis when tiled. */
  copies?: 2 | 3;
  /** A picture that tiles along one axis only is repeated along that one. */
  tiles?: Tiling;
  /** The default zoom fits this multiple of the picture's size into view. */
  fitScale?: number;
  /** Renders elements over the stage, given the picture's rectangle. */
  children?: (frame: Rectangle) => ReactNode;
  /** Alpha-blended over the picture. */
  overlay?: Picture;
  /** A second picture, shown to the left of the fraction `at` of the stage's width. */
  wipe?: StagePicture & { at: number };
  /** The outputs whose values are shown for the pixel under the pointer. */
  probes?: Probe[];
  /** Called with the pixel under the pointer, or with none once it is off the picture. */
  onProbe?: (pixel: number[] | undefined) => void;
  /**
   * A click or the arrow keys select a pixel, which is marked. Pixels are then drawn as sharp cells. With a
   * `box`, that is marked, and the keys move by its size. With a brush too, only a drag paints.
   */
  selection?: { pixel: number[] | undefined; box?: Rectangle; onSelect: (pixel: number[]) => void };
  link?: SharedCamera;
  /** Called for a click, with x and y as fractions of the picture's size. */
  onPick?: (place: number[]) => void;
  /**
   * Makes dragging paint. `onDab` gets each point at once, and `onStroke` all points at the end. The radius and points
   * are fractions of the picture's size.
   */
  brush?: { radius: number; erase: boolean; onStroke?: (points: number[]) => void; onDab?: (place: number[]) => void };
}

/** Rounds to a device pixel. A picture drawn at a fractional offset is blurred, even at 100%. */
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
  label = 'The picture',
  tiled = false,
  copies = 3,
  tiles,
  fitScale = 1,
  children,
  overlay,
  wipe,
  probes = [],
  onProbe,
  selection,
  link,
  onPick,
  brush,
}: Props): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [box, setBox] = useState({ width: 0, height: 0 });
  const own = useState<Camera>();
  const [moved, setMoved] = link ? [link.camera, link.onCamera] : own;
  const pressed = useRef([0, 0]);
  const dragged = useRef(false);
  const columns = tiled && tiles !== 'y' ? copies : 1;
  const rows = tiled && tiles !== 'x' ? copies : 1;
  const fitted = link ?? { width, height };
  const margin = link ? 0 : MARGIN;
  const fit = Math.max(
    0.01,
    Math.min((box.width - margin) / fitted.width / columns, (box.height - margin) / fitted.height / rows) / fitScale,
  );
  const { zoom, x, y } = moved ?? { zoom: fit, x: 0, y: 0 };
  const left = onDevicePixel(box.width / 2 + x - (columns * width * zoom) / 2);
  const top = onDevicePixel(box.height / 2 + y - (rows * height * zoom) / 2);
  const frame = { left, top, width: columns * width * zoom, height: rows * height * zoom };
  const visible = visiblePart(frame, box, zoom);
  const detail = useDetail({ picture, width, result }, visible, zoom * devicePixelRatio);
  const wipedDetail = useDetail(wipe, visible, zoom * devicePixelRatio);
  const [pixel, setPixel] = useState<number[]>();
  const marked =
    selection?.pixel && (selection.box ?? { left: selection.pixel[0], top: selection.pixel[1], width: 1, height: 1 });
  const isSharp = zoom >= (selection ? 1 : 4);
  /** The points of the current stroke, or the pointer's position while it hovers. */
  const [strokePoints, setStrokePoints] = useState<number[]>([]);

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
    context.imageSmoothingEnabled = !isSharp;
    context.imageSmoothingQuality = 'high';
    context.translate(left * ratio, top * ratio);
    context.scale(zoom * ratio, zoom * ratio);
    const draw = (shown: Picture, size: Size, detailRegion?: typeof detail): void => {
      const layer = cachedCanvasOf(shown);
      // One fill with a repeating pattern: copies drawn one by one would show hairlines that are not in the texture.
      const pattern = columns * rows > 1 && context.createPattern(layer, 'repeat');
      if (pattern) {
        pattern.setTransform(new DOMMatrix().scale(size.width / layer.width, size.height / layer.height));
        context.fillStyle = pattern;
        context.fillRect(0, 0, columns * width, rows * height);
      } else context.drawImage(layer, 0, 0, size.width, size.height);
      if (!detailRegion) return;
      const { region } = detailRegion;
      context.save();
      context.beginPath();
      context.rect(0, 0, columns * size.width, rows * size.height);
      context.clip();
      context.drawImage(cachedCanvasOf(detailRegion.picture), region.left, region.top, region.width, region.height);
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
    if (!brush || strokePoints.length === 0) return;
    Object.assign(context, {
      lineWidth: 2 * brush.radius * Math.max(width, height),
      lineCap: 'round',
      lineJoin: 'round',
    });
    context.strokeStyle = `rgb(${brush.erase ? '255 255 255' : MASK_COLOUR.join(' ')} / 55%)`;
    context.beginPath();
    context.moveTo(strokePoints[0] * width - 0.01, strokePoints[1] * height);
    for (let i = 0; i < strokePoints.length; i += 2)
      context.lineTo(strokePoints[i] * width, strokePoints[i + 1] * height);
    context.stroke();
  }, [
    picture,
    overlay,
    detail,
    box,
    zoom,
    isSharp,
    left,
    top,
    columns,
    rows,
    width,
    height,
    brush,
    strokePoints,
    wipe,
    wipedDetail,
  ]);

  const zoomBy = (factor: number, aboutX = 0, aboutY = 0): void => {
    const next = Math.min(64, Math.max(Math.min(fit, 1) / 2, zoom * factor));
    setMoved({ zoom: next, x: aboutX + ((x - aboutX) * next) / zoom, y: aboutY + ((y - aboutY) * next) / zoom });
  };
  const onWheel = ({ deltaY, nativeEvent: { offsetX, offsetY } }: WheelEvent): void =>
    zoomBy(Math.exp(-deltaY / 400), offsetX - box.width / 2, offsetY - box.height / 2);
  const positionOf = ({ nativeEvent: { offsetX, offsetY } }: PointerEvent): number[] =>
    [(offsetX - box.width / 2 - x) / width, (offsetY - box.height / 2 - y) / height].map((offset) =>
      Math.max(-1, Math.min(2, Math.round(1000 * (offset / zoom + 0.5)) / 1000)),
    );
  /** The pixel at an offset from the picture's centre, wrapping across tiled copies. */
  const pixelAt = (offsetX: number, offsetY: number): number[] | undefined => {
    const at = [
      [offsetX, width, columns],
      [offsetY, height, rows],
    ].map(([offset, side, count]) => [Math.floor(offset / zoom + (count * side) / 2), side, count]);
    return at.every(([index, side, count]) => index >= 0 && index < count * side)
      ? at.map(([index, side]) => index % side)
      : undefined;
  };
  const pixelUnder = ({ nativeEvent: { offsetX, offsetY } }: PointerEvent): number[] | undefined =>
    pixelAt(offsetX - frame.left - frame.width / 2, offsetY - frame.top - frame.height / 2);
  const probe = (at: number[] | undefined): void => {
    if (probes.length > 0 || !at) setPixel(at);
    onProbe?.(at);
  };
  /** Shift moves ten pixels. The view follows a selection that would leave it. */
  const moveSelection = (step: readonly number[], by: number): void => {
    const from = marked && [marked.left + marked.width / 2, marked.top + marked.height / 2];
    const stride = [marked?.width ?? 1, marked?.height ?? 1];
    const to = [width, height].map((side, i) =>
      from ? Math.max(0, Math.min(side - 1, Math.floor(from[i] + by * step[i] * stride[i]))) : 0,
    );
    const [across, down] = [width, height].map((side, i) => (to[i] + 0.5 - side / 2) * zoom);
    if (Math.abs(x + across) > box.width / 2 || Math.abs(y + down) > box.height / 2)
      setMoved({ zoom, x: -across, y: -down });
    probe(undefined);
    selection?.onSelect(to);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const { key, shiftKey } = event;
    if (selection && (ARROWS.has(key) || key === 'Enter')) {
      event.preventDefault();
      return moveSelection(ARROWS.get(key) ?? [0, 0], shiftKey ? 10 : 1);
    }
    const [dx, dy] = (ARROWS.get(key) ?? [0, 0]).map((step) => step * Math.max(zoom, 8));
    if (key === '+' || key === '-') zoomBy(key === '+' ? ZOOM_STEP : 1 / ZOOM_STEP);
    if (!dx && !dy) return;
    setMoved({ zoom, x: x - dx, y: y - dy });
    probe(pixelAt(dx - x, dy - y));
  };
  const onPointerDown = (event: PointerEvent): void => {
    event.currentTarget.setPointerCapture(event.pointerId);
    pressed.current = [event.clientX, event.clientY];
    dragged.current = false;
    if (brush) setStrokePoints(positionOf(event));
    if (!selection) brush?.onDab?.(positionOf(event));
  };
  const onPointerMove = (event: PointerEvent): void => {
    const place = positionOf(event);
    const held = event.currentTarget.hasPointerCapture(event.pointerId);
    probe(pixelUnder(event));
    dragged.current ||=
      held && Math.hypot(event.clientX - pressed.current[0], event.clientY - pressed.current[1]) >= CLICK_SLOP;
    if (held && (dragged.current || !selection)) brush?.onDab?.(place);
    if (brush) setStrokePoints((last) => (held && brush.onStroke ? [...last, ...place] : place));
    else if (held)
      setMoved((last = { zoom, x, y }) => ({ ...last, x: last.x + event.movementX, y: last.y + event.movementY }));
  };
  const onPointerUp = (event: PointerEvent): void => {
    if (event.button === 0 && event.currentTarget.hasPointerCapture(event.pointerId))
      brush?.onStroke?.([...strokePoints, ...positionOf(event)]);
    if (!dragged.current && event.currentTarget.hasPointerCapture(event.pointerId)) {
      const clicked = pixelUnder(event);
      onPick?.(positionOf(event));
      if (clicked) selection?.onSelect(clicked);
    }
    setStrokePoints([]);
  };

  return (
    <>
      <canvas
        ref={canvas}
        role={selection ? 'application' : 'img'}
        aria-label={tiled ? `${label}, ${COUNTS[columns]} by ${COUNTS[rows]}` : label}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onWheel={onWheel}
        data-picks={(onPick ?? selection) !== undefined}
        data-brush={brush !== undefined}
        onPointerDown={onPointerDown}
        onPointerUp={onPointerUp}
        onPointerLeave={() => {
          setStrokePoints([]);
          probe(undefined);
        }}
        onPointerMove={onPointerMove}
        onDoubleClick={() => brush ?? setMoved(undefined)}
      />
      {children?.(frame)}
      {marked && (
        <div
          className="selected-pixel"
          style={{
            left: left + marked.left * zoom,
            top: top + marked.top * zoom,
            width: marked.width * zoom,
            height: marked.height * zoom,
          }}
        />
      )}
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
