import { Crop, RotateCcw } from 'lucide-react';
import type { ReactNode } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { isAsset, type PointsParam } from '../../graph-runtime/node-api/params.ts';
import { chooseWindowAgain } from '../photo/edit-photos.ts';

interface Props {
  node: GraphNode;
  spec: PointsParam;
  points: readonly number[];
  onChange: (points: number[]) => void;
}

export function PointsField({ node, spec, points, onChange }: Props): ReactNode {
  if (spec.shape === 'rectangle')
    return (
      <button className="button" disabled={!isAsset(node.params.file)} onClick={() => void chooseWindowAgain(node)}>
        <Crop /> <span>{points.length > 0 ? 'Change the window' : 'Choose a window'}</span>
      </button>
    );
  if (points.length === 0) return <span className="muted">Automatic. Drag in the viewer.</span>;
  return (
    <button className="button" onClick={() => onChange([])}>
      <RotateCcw /> Back to automatic
    </button>
  );
}
