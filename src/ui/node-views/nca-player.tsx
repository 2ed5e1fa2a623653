import { Pause, Play, RotateCcw, StepForward } from 'lucide-react';
import { lazy, type ReactNode, Suspense, useCallback, useEffect, useRef, useState } from 'react';
import type { LiveFrame, LiveRequest } from '../../nodes/automata/live-player.ts';
import type { ImagePreview } from '../../nodes/wire-types/image/index.ts';
import { locate } from '../documents/scope.ts';
import { engine } from '../engine/engine.ts';
import { useResults } from '../engine/results.ts';
import { attempt } from '../shell/notify.ts';
import { useTransportKeys } from '../stepping/use-transport-keys.ts';
import { is3d } from '../viewer/ShapeButtons.tsx';
import { Stage } from '../viewer/Stage.tsx';
import { IconButton } from '../widgets/IconButton.tsx';
import type { NodeView, NodeViewerProps } from './registry.ts';

const CellPanel = lazy(() => import('./nca-player/CellPanel.tsx'));

const STOPPED = 'The automaton stopped';
/** Fast enough to show regrowth, and slow enough to follow it. */
const UPDATES_PER_FRAME = 2;
const BRUSH_RADIUS = 0.12;
const EVERYTHING = { x: 0.5, y: 0.5, radius: 1 };

interface Props {
  id: string;
  /** The cache key of the result to continue from. */
  result: string;
  rotation: number;
  preview: ImagePreview;
  tiled: boolean;
}

/** Runs an automaton on from its node's result, without changing the document. */
function LiveStage({ id, result, rotation, preview, tiled }: Props): ReactNode {
  const [playing, setPlaying] = useState(false);
  const [degrees, setDegrees] = useState(rotation);
  const [frame, setFrame] = useState<LiveFrame>();
  /** A new key makes the worker start from the result again, once for each mount. */
  const [key] = useState(() => `${result}-${performance.now()}`);
  const pending = useRef<Omit<LiveRequest, 'updates'>>({ dabs: [], degrees: rotation });
  const [inspected, setInspected] = useState<number[]>();

  const advance = useCallback(
    async (updates: number) => {
      const { dabs, ...request } = pending.current;
      const node = locate(id)?.node ?? id;
      setFrame(await (await engine()).play(node, key, { ...request, dabs: dabs.splice(0), updates }));
    },
    [id, key],
  );
  const advanceOnce = (updates: number): void => void attempt(STOPPED, () => advance(updates));

  useEffect(() => {
    if (!playing) return undefined;
    let wanted = true;
    const run = async (): Promise<void> => {
      while (wanted) {
        await advance(UPDATES_PER_FRAME);
        await new Promise(requestAnimationFrame);
      }
    };
    void attempt(STOPPED, run).then(() => wanted && setPlaying(false));
    return (): void => void (wanted = false);
  }, [advance, playing]);

  const erase = (dab: LiveRequest['dabs'][number]): void => {
    pending.current.dabs.push(dab);
    setPlaying(true);
  };
  const pause = (): void => setPlaying(false);
  const oneUpdate = (): void => {
    pause();
    advanceOnce(1);
  };
  /** Numbers that change at every frame cannot be read, so the first click pauses. */
  const inspect = (pixel: number[] | undefined): void => {
    if (!inspected) pause();
    setInspected((pending.current.inspect = pixel));
    if (pixel) advanceOnce(0);
  };
  useTransportKeys({ '.': oneUpdate, k: () => setPlaying(!playing) });
  const onDab = ([x, y]: number[]): void => erase({ x, y, radius: BRUSH_RADIUS });
  const cell = inspected && frame?.cell;
  return (
    <>
      <Stage
        key={String(tiled)}
        {...preview}
        picture={frame?.picture ?? preview.picture}
        tiled={tiled}
        brush={tiled ? undefined : { radius: BRUSH_RADIUS, erase: true, onDab }}
        selection={{ pixel: inspected, box: cell?.box, onSelect: inspect }}
      />
      <div className="zoom tools">
        <IconButton
          icon={playing ? Pause : Play}
          label={playing ? 'Pause the automaton' : 'Play the automaton'}
          title={`${playing ? 'Pause' : 'Play'} the automaton (K)`}
          onClick={playing ? pause : (): void => setPlaying(true)}
        />
        <IconButton icon={StepForward} label="One update" title="One update (.)" onClick={oneUpdate} />
        <IconButton icon={RotateCcw} label="Grow it again" onClick={() => erase(EVERYTHING)} />
        <input
          type="range"
          aria-label="Turn the texture"
          title={
            frame?.turns === false ? 'A model with learned filters cannot be turned.' : `Turn the texture: ${degrees}°`
          }
          disabled={frame?.turns === false}
          min={-180}
          max={180}
          step={5}
          value={degrees}
          onChange={({ target }) => {
            setDegrees((pending.current.degrees = target.valueAsNumber));
            setPlaying(true);
          }}
        />
      </div>
      <output className="stage-caption" aria-live="off">
        {frame?.updates
          ? `${frame.updates} more ${frame.updates === 1 ? 'update' : 'updates'}`
          : 'Drag to erase, or click a cell'}
      </output>
      <Suspense>{cell && <CellPanel cell={cell} onClose={() => inspect(undefined)} />}</Suspense>
    </>
  );
}

function Viewer({ node, view: { current, shape }, preview, children }: NodeViewerProps): ReactNode {
  const key = useResults(({ statuses }) => statuses.get(node.id)?.key);
  if (preview?.type !== 'image' || !key || !current || is3d(shape)) return children;
  return (
    <LiveStage
      key={key}
      id={node.id}
      result={key}
      rotation={Number(node.params.rotation ?? 0)}
      preview={preview}
      tiled={shape === 'tiled'}
    />
  );
}

export default { Viewer } satisfies NodeView;
