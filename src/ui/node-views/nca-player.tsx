import { Pause, Play, RotateCcw, StepForward } from 'lucide-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import type { LiveFrame, LiveRequest } from '../../nodes/automata/live-player.ts';
import type { ImagePreview } from '../../nodes/wire-types/image/index.ts';
import { locate } from '../documents/scope.ts';
import { engine } from '../engine/engine.ts';
import { useResults } from '../engine/results.ts';
import { attempt } from '../shell/notify.ts';
import { is3d } from '../viewer/ShapeButtons.tsx';
import { Stage } from '../viewer/Stage.tsx';
import { IconButton } from '../widgets/IconButton.tsx';
import type { NodeView, NodeViewerProps } from './registry.ts';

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
  const [stepRequests, setStepRequests] = useState(0);

  useEffect(() => {
    if (!playing && stepRequests === 0) return undefined;
    let wanted = true;
    const run = async (): Promise<void> => {
      do {
        const { dabs, ...request } = pending.current;
        const updates = playing ? UPDATES_PER_FRAME : 1;
        setFrame(
          await (await engine()).play(locate(id)?.node ?? id, key, { ...request, dabs: dabs.splice(0), updates }),
        );
        if (playing) await new Promise(requestAnimationFrame);
      } while (wanted && playing);
    };
    void attempt('The automaton stopped', run).then(() => wanted && setPlaying(false));
    return (): void => void (wanted = false);
  }, [id, key, playing, stepRequests]);

  const erase = (dab: LiveRequest['dabs'][number]): void => {
    pending.current.dabs.push(dab);
    setPlaying(true);
  };
  const pause = (): void => {
    setStepRequests(0);
    setPlaying(false);
  };
  const onDab = ([x, y]: number[]): void => erase({ x, y, radius: BRUSH_RADIUS });
  return (
    <>
      <Stage
        key={String(tiled)}
        {...preview}
        picture={frame?.picture ?? preview.picture}
        tiled={tiled}
        brush={tiled ? undefined : { radius: BRUSH_RADIUS, erase: true, onDab }}
      />
      <div className="zoom tools">
        <IconButton
          icon={playing ? Pause : Play}
          label={playing ? 'Pause the automaton' : 'Play the automaton'}
          onClick={playing ? pause : (): void => setPlaying(true)}
        />
        <IconButton
          icon={StepForward}
          label="One update"
          disabled={playing}
          onClick={() => setStepRequests(stepRequests + 1)}
        />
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
        {frame
          ? `${frame.updates} more ${frame.updates === 1 ? 'update' : 'updates'}`
          : 'Drag to erase, and watch it heal'}
      </output>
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
