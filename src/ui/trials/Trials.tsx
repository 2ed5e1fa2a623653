import { type ReactNode, useMemo } from 'react';
import { useDocument } from '../documents/document.ts';
import { builtInCatalog } from '../documents/scope.ts';
import { useAsync } from '../history/use-async.ts';
import { type Baseline, listBaselines } from './baselines.ts';
import { TrialRunner } from './trial-runner.ts';
import { useTrialSetup } from './trial-setup.ts';
import { TrialDialog, Unsuitable } from './TrialDialog.tsx';
import { matched, settingIn, type SettingName, stepsCompare, type Variant, variantOf } from './variants.ts';

const TITLE = 'Try on all samples';
const runner = new TrialRunner();

function BaselineField({ baselines, value }: { baselines: Baseline[]; value: string }): ReactNode {
  return (
    <label>
      Baseline
      <select value={value} onChange={({ target }) => useTrialSetup.setState({ baseline: target.value })}>
        <option value="">None</option>
        {[...new Set(baselines.map(({ group }) => group))].map((group) => (
          <optgroup key={group} label={group}>
            {baselines.map(
              (baseline) =>
                baseline.group === group && (
                  <option key={baseline.key} value={baseline.key}>
                    {baseline.label}
                  </option>
                ),
            )}
          </optgroup>
        ))}
      </select>
    </label>
  );
}

function noteOn(graph: Variant, baseline: Variant | undefined, settings: SettingName[]): string {
  const untouched = 'Your document and its results stay as they are.';
  if (!baseline) return untouched;
  const has = (name: SettingName): boolean =>
    [graph, baseline].every((variant) => settingIn(variant, name, builtInCatalog()) !== undefined);
  const shared = settings.filter(has).map((name) => (name === 'tile' ? 'tiling' : name));
  const sizes = has('size') ? '' : ' One of the two has no size to set, so their sizes may differ.';
  return `The baseline gets this graph's ${new Intl.ListFormat('en-GB').format(['exemplar', ...shared])}.${sizes} ${untouched}`;
}

function AgainstBaseline({ graph }: { graph: Variant }): ReactNode {
  const { baseline: key, sameSteps } = useTrialSetup();
  const baselines = useAsync('', listBaselines);
  const chosen = baselines.value?.find((other) => other.key === key);
  const { value: baseline, problem } = useAsync(chosen?.key ?? '', async () => {
    const variant = chosen && variantOf(chosen.name, await chosen.load(), builtInCatalog());
    if (typeof variant === 'string') throw new Error(variant);
    return variant;
  });
  const comparable = baseline !== undefined && stepsCompare(graph, baseline, builtInCatalog());
  const settings = useMemo(
    (): SettingName[] => (comparable && sameSteps ? ['size', 'seed', 'tile', 'steps'] : ['size', 'seed', 'tile']),
    [comparable, sameSteps],
  );
  const failure = baselines.problem ?? problem;
  const loading = !baselines.value || (chosen && !baseline);
  const variants = useMemo(() => {
    if (failure) return `The baseline cannot be used. ${failure}`;
    if (loading) return 'Loading the baseline…';
    return baseline ? [graph, matched(baseline, graph, settings, builtInCatalog())] : [graph];
  }, [graph, baseline, settings, failure, loading]);
  return (
    <TrialDialog
      tool="trials"
      title={TITLE}
      runner={runner}
      graph={graph}
      variants={variants}
      reference={baseline ? 1 : 0}
      note={noteOn(graph, baseline, settings)}
    >
      <BaselineField baselines={baselines.value ?? []} value={chosen?.key ?? ''} />
      {comparable && (
        <label>
          <input
            type="checkbox"
            checked={sameSteps}
            onChange={() => useTrialSetup.setState({ sameSteps: !sameSteps })}
          />
          Same steps
        </label>
      )}
    </TrialDialog>
  );
}

export default function Trials(): ReactNode {
  const document = useDocument((state) => state.document);
  const graph = useMemo(() => variantOf('This graph', document, builtInCatalog()), [document]);
  return typeof graph === 'string' ? <Unsuitable title={TITLE} reason={graph} /> : <AgainstBaseline graph={graph} />;
}
