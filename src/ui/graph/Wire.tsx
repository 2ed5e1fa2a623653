import { BaseEdge, type EdgeProps } from '@xyflow/react';
import { memo, type ReactNode, useEffect, useMemo } from 'react';
import { curvePath } from './layout/geometry.ts';
import { endsKey, registerWire, useRoutes } from './wire-routes.ts';

/** A curve, or a route around the cards that the curve would pass behind. */
const Wire = memo(function Wire(props: EdgeProps): ReactNode {
  const { id, source, sourceHandleId, interactionWidth } = props;
  // Handles are measured on the screen, so their places vary with the zoom by fractions of a pixel.
  const [fromX, fromY, toX, toY] = [props.sourceX, props.sourceY, props.targetX, props.targetY].map(Math.round);
  const wire = useMemo(
    () => ({ source: `${source}.${sourceHandleId}`, from: { x: fromX, y: fromY }, to: { x: toX, y: toY } }),
    [source, sourceHandleId, fromX, fromY, toX, toY],
  );
  useEffect(() => registerWire(id, wire), [id, wire]);
  const routed = useRoutes((routes) => {
    const route = routes.get(id);
    return route && route.ends === endsKey(wire) ? route.path : undefined;
  });
  return <BaseEdge path={routed ?? curvePath(wire)} interactionWidth={interactionWidth} />;
});

export const EDGE_TYPES = { default: Wire };
