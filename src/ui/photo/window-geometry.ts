// Moving and resizing a crop window. All numbers are in the photo's pixels.
import type { Size } from '../../ops/image/bitmap.ts';
import type { Rectangle } from '../../ops/image/photo-window.ts';

const MIN_SIDE = 8;
/** From this `maxSize` on, the default window is the whole photo. */
const WHOLE_PHOTO_MIN_SIZE = 512;

function clamp(value: number, low: number, high: number): number {
  return Math.round(Math.max(low, Math.min(high, value)));
}

export function movedBy(area: Rectangle, x: number, y: number, photo: Size): Rectangle {
  return {
    ...area,
    left: clamp(area.left + x, 0, photo.width - area.width),
    top: clamp(area.top + y, 0, photo.height - area.height),
  };
}

/** A window of this size, clamped to the photo and centred on `area`. */
function resized(area: Rectangle, size: Size, photo: Size): Rectangle {
  const width = clamp(size.width, 1, photo.width);
  const height = clamp(size.height, 1, photo.height);
  return movedBy({ ...area, width, height }, (area.width - width) / 2, (area.height - height) / 2, photo);
}

/** Keeps the proportions until the window meets the photo's edges. */
export function withLongerSide(area: Rectangle, side: number, photo: Size): Rectangle {
  const factor = side / Math.max(area.width, area.height);
  return resized(area, { width: area.width * factor, height: area.height * factor }, photo);
}

/** `corner` is 0 or 1 along each axis. The opposite corner stays. */
export function withCornerMoved(area: Rectangle, corner: number[], by: number[], photo: Size): Rectangle {
  const [[left, right], [top, bottom]] = [
    [area.left, area.left + area.width, photo.width],
    [area.top, area.top + area.height, photo.height],
  ].map(([start, end, side], axis) => {
    const minSide = Math.min(MIN_SIDE, end - start);
    return corner[axis] === 0
      ? [clamp(start + by[axis], 0, end - minSide), end]
      : [start, clamp(end + by[axis], start + minSide, side)];
  });
  return { left, top, width: right - left, height: bottom - top };
}

/** The default window: the whole photo, or for a small `maxSize` a centred square of half the shorter side. */
export function proposedWindow(photo: Size, maxSize: number): Rectangle {
  const whole = { left: 0, top: 0, width: photo.width, height: photo.height };
  const side = Math.max(maxSize, Math.min(photo.width, photo.height) / 2);
  return maxSize >= WHOLE_PHOTO_MIN_SIZE ? whole : resized(whole, { width: side, height: side }, photo);
}

/** A size scaled down, if need be, so that its longer side is at most `side`. */
export function fitInside({ width, height }: Size, side: number): Size {
  const scale = Math.min(1, side / Math.max(width, height));
  return { width: Math.max(1, Math.round(width * scale)), height: Math.max(1, Math.round(height * scale)) };
}
