import type { Picture } from '../../ops/image/bitmap.ts';

export function canvasOf({ width, height, rgba }: Picture): OffscreenCanvas {
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext('2d')?.putImageData(new ImageData(rgba, width, height), 0, 0);
  return canvas;
}

const painted = new WeakMap<Picture, OffscreenCanvas>();

/** A canvas cached for the picture's lifetime. Callers must not draw into it. */
export function cachedCanvasOf(picture: Picture): OffscreenCanvas {
  const canvas = painted.get(picture) ?? canvasOf(picture);
  painted.set(picture, canvas);
  return canvas;
}
