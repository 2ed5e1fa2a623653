import { Box, Circle, Diamond, Grid3x3 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import type { Tiling } from '../../ops/values.ts';
import type { Solid } from '../material-view/surfaces.ts';
import { isMaterialOutput } from '../texture/texture-graph.ts';
import { IconButton } from '../widgets/IconButton.tsx';

export type Shape = 'flat' | 'tiled' | Solid;

export interface ShapeProps {
  shape: Shape;
  onShape: (shape: Shape) => void;
}

const SHAPES = [
  ['tiled', Grid3x3, 'Tile 3×3'],
  ['plane', Diamond, 'Show on a plane'],
  ['sphere', Circle, 'Show on a sphere'],
  ['cube', Box, 'Show on a cube'],
] as const;

export function is3d(shape: Shape): shape is Solid {
  return shape !== 'flat' && shape !== 'tiled';
}

/** Until the user chooses a shape, a material's output is shown lit. */
export function defaultShape(node: GraphNode): Shape {
  return isMaterialOutput(node) ? 'sphere' : 'flat';
}

export function ShapeButtons({
  shape,
  onShape,
  shapes,
  tiles,
}: ShapeProps & { shapes: Shape[]; tiles?: Tiling }): ReactNode {
  return (
    <div className="zoom shapes">
      {SHAPES.filter(([name]) => shapes.includes(name)).map(([name, icon, label]) => (
        <IconButton
          key={name}
          icon={icon}
          label={name === 'tiled' && typeof tiles === 'string' ? `Tile ${tiles === 'x' ? '3×1' : '1×3'}` : label}
          aria-pressed={shape === name}
          onClick={() => onShape(shape === name ? 'flat' : name)}
        />
      ))}
    </div>
  );
}
