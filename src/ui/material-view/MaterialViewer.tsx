import './material-viewer.css';
import { type ComponentType, lazy, type ReactNode, useState } from 'react';
import type { ImagePreview } from '../../nodes/wire-types/image/index.ts';
import { useResults } from '../engine/results.ts';
import { Boundary } from '../shell/Boundary.tsx';
import { captionOf } from '../value-views/registry.ts';
import { is3d, type Shape } from '../viewer/ShapeButtons.tsx';
import { Stage } from '../viewer/Stage.tsx';
import { useLargePreview } from '../viewer/use-large-preview.ts';
import { MapStrip } from './MapStrip.tsx';
import type { Solid } from './surfaces.ts';

const LitView = lazy(() => import('./LitView.tsx'));

const SHAPES: [Shape, string][] = [
  ['sphere', 'Sphere'],
  ['cube', 'Cube'],
  ['plane', 'Plane'],
  ['flat', 'Flat'],
  ['tiled', 'Tiled'],
];

interface Props {
  /** The node whose first output is shown. */
  id: string;
  /** A picture to show in place of a result that is not finished. */
  draft?: ImagePreview;
  /** Renders the stage around the picture. `coarse` tells that the picture is the draft. */
  Frame: ComponentType<{ coarse: boolean; children: ReactNode }>;
  embedded?: boolean;
}

function Flat({ id, part, draft, tiled }: Pick<Props, 'id' | 'draft'> & { part: string; tiled: boolean }): ReactNode {
  const large = useLargePreview(id, { part });
  const shown = draft ?? (large?.type === 'image' ? large : undefined);
  if (!shown) return null;
  const probes = draft ? [] : [{ node: id, map: shown.part ?? shown.maps[0] }];
  return <Stage key={[shown.width, shown.height, tiled].join()} {...shown} tiled={tiled} copies={2} probes={probes} />;
}

/** A material outside the graph view: lit on a solid or flat, with a strip of its maps to show one alone. */
export function MaterialViewer({ id, draft, Frame, embedded }: Props): ReactNode {
  const [shape, setShape] = useState<Shape>('sphere');
  const [lastSolid, setLastSolid] = useState<Solid>('sphere');
  const [chosen, setChosen] = useState('');
  const thumbnail = useResults(({ previews }) => previews.get(id)?.preview);
  const result = thumbnail?.type === 'image' ? thumbnail : undefined;
  const part = result?.maps.includes(chosen) ? chosen : '';
  const single = useLargePreview(part && is3d(shape) ? id : '', { part });
  // An outdated material is a better stand-in on a solid than the draft, which has no relief.
  const shownDraft = part || (result && is3d(shape)) ? undefined : draft;
  const preview = shownDraft ?? (single?.type === 'image' ? single : result);
  const flat = <Flat id={id} part={part} draft={shownDraft} tiled={shape === 'tiled'} />;
  const chooseShape = (next: Shape): void => {
    setShape(next);
    if (is3d(next)) setLastSolid(next);
  };
  const chooseMap = (name: string): void => {
    setChosen(name);
    if (!name) setShape(lastSolid);
  };
  return (
    <>
      <div className="panel-bar material-bar">
        <h2>Material</h2>
        <span className="muted">{shownDraft ? 'coarse preview' : captionOf(result)}</span>
        <div className="segmented" role="group" aria-label="Shape">
          {SHAPES.map(([name, label]) => (
            <button key={name} aria-pressed={shape === name} onClick={() => chooseShape(name)}>
              {label}
            </button>
          ))}
        </div>
      </div>
      <Frame coarse={shownDraft !== undefined}>
        <Boundary name="The 3D view" resetKeys={[shape]}>
          {is3d(shape)
            ? preview && (
                <LitView source={{ node: id }} preview={preview} solid={shape} embedded={embedded}>
                  {flat}
                </LitView>
              )
            : flat}
        </Boundary>
      </Frame>
      <MapStrip
        id={id}
        maps={result?.maps ?? []}
        shown={part || (is3d(shape) ? '' : result?.maps[0])}
        onShow={chooseMap}
      />
    </>
  );
}
