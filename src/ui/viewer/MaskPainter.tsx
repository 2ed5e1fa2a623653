import { Brush, CircleMinus, CirclePlus, Eraser, Hand } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { setParam } from '../../graph-runtime/document/edit.ts';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { accepts, type Stroke, type StrokesParam } from '../../graph-runtime/node-api/params.ts';
import type { ImagePreview } from '../../nodes/wire-types/image/index.ts';
import { edit } from '../documents/document.ts';
import { notify } from '../shell/notify.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { MASK_OPACITY, tinted } from './overlays.ts';
import { Stage } from './Stage.tsx';
import { useInputPreview } from './use-large-preview.ts';

const TOOLS = [
  { name: 'Paint', icon: Brush },
  { name: 'Erase', icon: Eraser },
  { name: 'Move the picture', icon: Hand },
] as const;

/** A brush for a strokes parameter. The mask is drawn as a tint over the node's first input. */
export function MaskPainter({
  node,
  name,
  spec,
  mask,
}: {
  node: GraphNode;
  name: string;
  spec: StrokesParam;
  mask: ImagePreview;
}): ReactNode {
  const [tool, setTool] = useState<(typeof TOOLS)[number]['name']>('Paint');
  const [radius, setRadius] = useState(spec.pens ? 0.005 : 0.04);
  const under = useInputPreview(node) ?? mask;
  const overlay = useMemo(() => (spec.pens ? undefined : tinted(mask.picture, MASK_OPACITY)), [mask, spec]);
  const erase = tool === 'Erase';
  const onStroke = (points: number[]): void => {
    const earlier = accepts(spec, node.params[name]) ? (node.params[name] as Stroke[]) : [];
    const strokes = [...earlier, { erase, radius, points }];
    if (accepts(spec, strokes)) edit((document) => setParam(document, node.id, name, strokes));
    else
      notify({
        kind: 'hint',
        message: 'This mask holds no more strokes. Download it, choose that as its file, and clear the strokes.',
      });
  };
  return (
    <>
      <Stage
        key={[under.width, under.height].join()}
        {...under}
        overlay={overlay}
        tiled={false}
        brush={tool === 'Move the picture' ? undefined : { radius, erase, onStroke }}
      />
      <div className="zoom tools">
        {TOOLS.map(({ name: label, icon }, i) => (
          <IconButton
            key={label}
            icon={spec.pens && i < 2 ? [CirclePlus, CircleMinus][i] : icon}
            label={spec.pens?.at(i) ?? label}
            aria-pressed={tool === label}
            onClick={() => setTool(label)}
          />
        ))}
        <input
          type="range"
          aria-label="Brush size"
          title="Brush size"
          min={0.005}
          max={0.2}
          step={0.005}
          value={radius}
          onChange={({ target }) => setRadius(target.valueAsNumber)}
        />
      </div>
    </>
  );
}
