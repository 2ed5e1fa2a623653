import { type ReactNode, useCallback } from 'react';
import { engine } from '../engine/engine.ts';
import { lastResult } from '../engine/results.ts';
import { PointerCaption } from './PointerCaption.tsx';
import type { ResultRef } from './use-large-preview.ts';

/** An output whose pixel values are read: a node's, by default its first, or a cached one. */
export type Probe = { node: string; port?: string; map?: string } | ResultRef;

/** The float values of a pixel, read from the worker. */
export function PixelValues({ probes, x, y }: { probes: Probe[]; x: number; y: number }): ReactNode {
  const sources = JSON.stringify(probes);
  const query = useCallback(async () => {
    const values = (JSON.parse(sources) as Probe[]).map(async (probe) => {
      const result = 'key' in probe ? probe : lastResult(probe.node, probe.port);
      return result && (await engine()).pixel(result.key, result.port, x, y, probe.map);
    });
    const texts = (await Promise.all(values)).map(
      (channels) => channels?.map((value) => value.toFixed(3)).join(' ') ?? '–',
    );
    return `${x}, ${y}: ${texts.join(' | ')}`;
  }, [sources, x, y]);
  return <PointerCaption label="Pixel values" query={query} />;
}
