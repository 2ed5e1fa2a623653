import { type ReactNode, useEffect, useMemo, useState } from 'react';
import { controlValue } from '../../graph-runtime/document/controls.ts';
import { setControl } from '../../graph-runtime/document/edit.ts';
import type { Control } from '../../graph-runtime/document/schema.ts';
import type { Picture } from '../../ops/image/bitmap.ts';
import { edit, useDocument } from '../documents/document.ts';
import { engine } from '../engine/engine.ts';
import { useResults } from '../engine/results.ts';
import { attempt } from '../shell/notify.ts';
import { PictureImage } from '../viewer/PictureImage.tsx';
import { controlNamed, TEXTURE_NODES } from './texture-graph.ts';
import { useUpToDate } from './use-current.ts';

const COUNT = 4;
const SEEDS = 2 ** 31;

const seedsAfter = (seed: number): number[] => Array.from({ length: COUNT }, (_, i) => (seed + i + 1) % SEEDS);

/** The alternative seeds. Picking one swaps it with the current seed, so the others keep their positions. */
function useOtherSeeds(seed: number): number[] {
  const [state, setState] = useState({ seed, others: seedsAfter(seed) });
  if (state.seed === seed) return state.others;
  const { others } = state;
  const next = others.includes(seed) ? others.map((other) => (other === seed ? state.seed : other)) : seedsAfter(seed);
  setState({ seed, others: next });
  return next;
}

/** The coarse result for each seed, made one by one while nothing else is computed. */
function useSeedPictures(control: Control, seeds: number[]): (Picture | undefined)[] {
  const document = useDocument((state) => state.document);
  const ready = useUpToDate(TEXTURE_NODES.result);
  const busy = useResults((state) => state.busy);
  const graphKey = useMemo(() => {
    const { nodes, groups } = setControl(document, control, 0);
    return JSON.stringify([nodes.map(({ params, inputs, bypassed }) => [params, inputs, bypassed]), groups]);
  }, [document, control]);
  const [made, setMade] = useState<{ graphKey: string; seed: number; picture: Picture }[]>([]);
  const pictures = seeds.map(
    (seed) => made.find((other) => other.seed === seed && other.graphKey === graphKey)?.picture,
  );
  const next = ready && !busy ? seeds.find((_, i) => !pictures[i]) : undefined;
  useEffect(() => {
    if (next === undefined) return;
    void attempt('Another seed could not be tried', async () => {
      const varied = setControl(useDocument.getState().document, control, next);
      const preview = await (await engine()).previewIn(varied, TEXTURE_NODES.coarse);
      if (preview?.type === 'image')
        setMade((last) => [{ graphKey, seed: next, picture: preview.picture }, ...last.slice(0, 3 * COUNT)]);
    });
  }, [next, graphKey, control]);
  return pictures;
}

function Seeds({ control, seed }: { control: Control; seed: number }): ReactNode {
  const seeds = useOtherSeeds(seed);
  const pictures = useSeedPictures(control, seeds);
  return (
    <>
      <h3>Other seeds</h3>
      <div className="texture-seeds" role="group" aria-label="Other seeds">
        {seeds.map((other, i) => (
          <button
            key={i}
            className="texture-thumbnail"
            aria-label={`Use seed ${other}`}
            title={`Use seed ${other}`}
            onClick={() => edit((graph) => setControl(graph, control, other))}
          >
            {pictures[i] && <PictureImage key={other} picture={pictures[i]} />}
            <span>{other}</span>
          </button>
        ))}
      </div>
    </>
  );
}

export function OtherSeeds(): ReactNode {
  const document = useDocument((state) => state.document);
  const control = controlNamed(document, 'seed');
  const seed = control && controlValue(document.nodes, control);
  return control && typeof seed === 'number' && <Seeds control={control} seed={seed} />;
}
