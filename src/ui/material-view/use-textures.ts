import { useCallback, useMemo } from 'react';
import type { Picture } from '../../ops/image/bitmap.ts';
import type { MaterialTextures } from '../../ops/materials/view/textures.ts';
import { engine } from '../engine/engine.ts';
import { lastResult, useResults } from '../engine/results.ts';
import { useWorkerQuery } from '../engine/use-worker-query.ts';

/** The largest share of a running solver's time that reading its maps may take. Drawing them takes more. */
export const LIVE_TIME_SHARE = 0.02;

/** An output on the canvas, by default its node's first. */
export interface MapSource {
  node: string;
  port?: string;
}

/**
 * The textures of an output's last result. They are those of `picture` alone, as `colourOnly` tells, if there is no
 * such result or it has left the cache.
 */
export function useTextures(
  source: MapSource | undefined,
  picture: Picture | undefined,
  side: number | undefined,
): { textures: MaterialTextures | undefined; colourOnly: boolean } {
  const { node = '', port } = source ?? {};
  const shown = useResults(({ previews }) => previews.get(node));
  const query = useCallback(async () => {
    const last = lastResult(node, port);
    return { textures: last && side ? await (await engine()).materialTextures(last.key, last.port, side) : undefined };
  }, [node, port, side]);
  const answer = useWorkerQuery(
    shown && side ? query : undefined,
    shown?.live ? shown : shown?.key,
    shown?.live ? LIVE_TIME_SHARE : 1,
  );
  const colourOnly = !shown || (answer !== undefined && !answer.textures);
  const colour = colourOnly ? picture : undefined;
  const plain = useMemo<MaterialTextures | undefined>(
    () => colour && { width: colour.width, height: colour.height, maps: ['colour'], colour },
    [colour],
  );
  return { textures: answer?.textures ?? plain, colourOnly };
}
