import type { Picture } from '../../ops/image/bitmap.ts';

export function paint(canvas: HTMLCanvasElement | OffscreenCanvas, { width, height, rgba }: Picture): void {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  (canvas as HTMLCanvasElement).getContext('2d')?.putImageData(new ImageData(rgba, width, height), 0, 0);
}

export function canvasOf(picture: Picture): OffscreenCanvas {
  const copy = new OffscreenCanvas(picture.width, picture.height);
  paint(copy, picture);
  return copy;
}

const painted = new WeakMap<Picture, OffscreenCanvas>();

/** One canvas for as long as the picture lives, to draw from and not into. */
export function cachedCanvasOf(picture: Picture): OffscreenCanvas {
  const canvas = painted.get(picture) ?? canvasOf(picture);
  painted.set(picture, canvas);
  return canvas;
}
