import { useCallback, useMemo } from 'react';
import type { Picture } from '../../ops/image/bitmap.ts';
import type { MaterialTextures } from '../../ops/materials/view/textures.ts';
import { engine } from '../engine/engine.ts';
import { useResults } from '../engine/results.ts';
import { type MapSource, useResultQuery } from './use-result-query.ts';

/**
 * The textures of an output's last result. They are those of `picture` alone, as `colourOnly` tells, if there is no
 * such result, it has left the cache, or reading it gave a `problem`.
 */
export function useTextures(
  source: MapSource = { node: '' },
  picture: Picture,
  side = 0,
): { textures: MaterialTextures | undefined; colourOnly: boolean; problem?: string } {
  const hasResult = useResults(({ previews }) => previews.has(source.node));
  const ask = useCallback(
    async (key: string, port: string) => (await engine()).materialTextures(key, port, side),
    [side],
  );
  const answer = useResultQuery(source, side > 0 ? ask : undefined);
  const colourOnly = !hasResult || (answer !== undefined && !answer.value);
  const colour = colourOnly ? picture : undefined;
  const plain = useMemo<MaterialTextures | undefined>(
    () => colour && { width: colour.width, height: colour.height, maps: ['colour'], colour },
    [colour],
  );
  return { textures: answer?.value ?? plain, colourOnly, problem: answer?.problem };
}
