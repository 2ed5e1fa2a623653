import { useCallback } from 'react';
import type { Picture } from '../../ops/image/bitmap.ts';
import type { Rectangle } from '../../ops/image/photo-window.ts';
import type { Region } from '../../ops/image/regions.ts';
import { engine } from '../engine/engine.ts';
import { useWorkerQuery } from '../engine/use-worker-query.ts';
import type { ResultRef } from './use-large-preview.ts';

/** Regions are aligned to a grid of this many sampled pixels, so that a small pan needs no new request. */
const GRID = 128;

function regionCovering(visible: Rectangle, step: number): Region {
  const cell = GRID * step;
  const [left, top] = [visible.left, visible.top].map((start) => Math.floor(start / cell) * cell);
  const [right, bottom] = [visible.left + visible.width, visible.top + visible.height].map(
    (end) => Math.ceil(end / cell) * cell,
  );
  return { left, top, width: right - left, height: bottom - top, step };
}

/**
 * The visible region of an image at screen resolution, if that is finer than its preview. `visible` is in image
 * pixels, and `zoom` is device pixels per image pixel.
 */
export function useDetail(
  image: { picture: Picture; width: number; result?: ResultRef } | undefined,
  visible: Rectangle,
  zoom: number,
): { region: Region; picture: Picture } | undefined {
  const step = Math.max(1, Math.floor(1 / zoom));
  const wanted = image && step < image.width / image.picture.width && visible.width > 0 && visible.height > 0;
  const { key, port, map } = (wanted && image.result) || {};
  const regionKey = JSON.stringify({ ...regionCovering(visible, step), map });
  const query = useCallback(async () => {
    const region = JSON.parse(regionKey) as Region;
    const picture = key && port ? await (await engine()).region(key, port, region) : undefined;
    return picture && { key, port, region, picture };
  }, [key, port, regionKey]);
  const answer = useWorkerQuery(key ? query : undefined, undefined);
  return answer && answer.key === key && answer.port === port && answer.region.map === map ? answer : undefined;
}
