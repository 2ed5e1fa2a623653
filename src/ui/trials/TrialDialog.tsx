// What the two tools share: the choice of photos, seeds and size, and the trial that follows from it.
import { History } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import { useDocument } from '../documents/document.ts';
import { builtInCatalog } from '../documents/scope.ts';
import { showDialog } from '../shell/workspace.ts';
import { JudgeChooser } from '../study/JudgeChooser.tsx';
import { Dialog } from '../widgets/Dialog.tsx';
import { PhotoChoices } from './PhotoChoices.tsx';
import type { Trial } from './trial.ts';
import type { TrialRunner } from './trial-runner.ts';
import { choose, offeredPhotos, type Tool, useTrialSetup } from './trial-setup.ts';
import { TrialRun } from './TrialRun.tsx';
import { settingIn, type Variant, withSetting } from './variants.ts';
import './trials.css';

const SEED_COUNTS = [1, 2, 3, 4, 5, 6, 8, 10];
const SIZES = [64, 128, 256, 512];
const SEEDS = 2 ** 31;

const TOOLS = (
  <button className="button quiet" onClick={() => showDialog('history')}>
    <History /> History
  </button>
);

/** For a graph that a tool cannot be used on. */
export function Unsuitable({ title, reason }: { title: string; reason: string }): ReactNode {
  return (
    <Dialog title={title} tools={TOOLS}>
      <p role="alert">{reason}</p>
    </Dialog>
  );
}

interface Props {
  tool: Tool;
  title: string;
  runner: TrialRunner;
  /** The open graph first. In their place, a sentence that says why there is nothing to run. */
  variants: Variant[] | string;
  graph: Variant;
  reference: number;
  note: string;
  /** The tool's own fields. */
  children: ReactNode;
}

export function TrialDialog({ tool, title, runner, variants, graph, reference, note, children }: Props): ReactNode {
  const setup = useTrialSetup();
  const document = useDocument((state) => state.document);
  const running = runner.useState((state) => state.running);
  const catalog = builtInCatalog();
  const photos = useMemo(() => offeredPhotos(tool, setup, document, catalog), [tool, setup, document, catalog]);
  const seed = settingIn(graph, 'seed', catalog);
  const size = settingIn(graph, 'size', catalog);
  const trial = useMemo((): Trial | string => {
    if (typeof variants === 'string') return variants;
    const seeds =
      typeof seed === 'number' ? Array.from({ length: setup[tool].seeds }, (_, i) => (seed + i) % SEEDS) : [1];
    const cases = photos.flatMap((photo) => (photo.chosen ? seeds.map((one) => ({ photo, seed: one })) : []));
    const sized = variants.map((variant) => withSetting(variant, 'size', setup.size, catalog));
    return cases.length > 0 ? { variants: sized, reference, cases, model: setup.model } : 'Choose at least one photo.';
  }, [variants, reference, photos, seed, setup, tool, catalog]);
  return (
    <Dialog title={title} size="wide" tools={TOOLS}>
      <fieldset className="trial-setup" disabled={running} aria-label="What to run">
        <div className="trial-fields">
          {children}
          {typeof seed === 'number' && (
            <label>
              Seeds
              <select
                value={setup[tool].seeds}
                onChange={({ target }) => choose(tool, { seeds: Number(target.value) })}
              >
                {SEED_COUNTS.map((count) => (
                  <option key={count}>{count}</option>
                ))}
              </select>
            </label>
          )}
          {(typeof size === 'number' || typeof size === 'string') && (
            <label>
              Size
              <select
                value={setup.size ?? ''}
                onChange={({ target }) => useTrialSetup.setState({ size: Number(target.value) || undefined })}
              >
                <option value="">{size} px, as in the graph</option>
                {SIZES.map((side) => (
                  <option key={side} value={side}>
                    {side} px
                  </option>
                ))}
              </select>
            </label>
          )}
          <JudgeChooser value={setup.model} onChange={(model) => useTrialSetup.setState({ model })} />
        </div>
        <PhotoChoices tool={tool} photos={photos} />
        <small>
          {note}
          {typeof seed !== 'number' && ' The graph has no seed, so each photo is run once.'}
        </small>
      </fieldset>
      {typeof trial === 'string' ? (
        <p role="status">{trial}</p>
      ) : (
        <TrialRun title={title} trial={trial} runner={runner} />
      )}
    </Dialog>
  );
}
