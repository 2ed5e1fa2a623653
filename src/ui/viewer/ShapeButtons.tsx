import { Box, Circle, Grid3x3 } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from '../shell/IconButton.tsx';

export type Shape = 'flat' | 'tiled' | 'sphere' | 'cube';

export interface Shaping {
  shape: Shape;
  onShape: (shape: Shape) => void;
}

const SHAPES = [
  ['tiled', Grid3x3, 'Tile 3×3'],
  ['sphere', Circle, 'Show on a sphere'],
  ['cube', Box, 'Show on a cube'],
] as const;

export function ShapeButtons({ shape, onShape, solids }: Shaping & { solids: boolean }): ReactNode {
  return (
    <div className="zoom shapes">
      {SHAPES.slice(0, solids ? undefined : 1).map(([name, icon, label]) => (
        <IconButton
          key={name}
          icon={icon}
          label={label}
          aria-pressed={shape === name}
          onClick={() => onShape(shape === name ? 'flat' : name)}
        />
      ))}
    </div>
  );
}
