import { Box, Circle, Grid3x3 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Tiling } from '../../ops/values.ts';
import { IconButton } from '../widgets/IconButton.tsx';

export type Shape = 'flat' | 'tiled' | 'sphere' | 'cube';

export interface ShapeProps {
  shape: Shape;
  onShape: (shape: Shape) => void;
}

const SHAPES = [
  ['tiled', Grid3x3, 'Tile 3×3'],
  ['sphere', Circle, 'Show on a sphere'],
  ['cube', Box, 'Show on a cube'],
] as const;

export function is3d(shape: Shape): shape is 'sphere' | 'cube' {
  return shape === 'sphere' || shape === 'cube';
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
