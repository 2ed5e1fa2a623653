import type { ReactNode } from 'react';
import { isPretrained, PRETRAINED } from '../../ops/networks/pretrained.ts';
import type { NetworkModel } from '../../ops/values.ts';
import { describeWeights } from '../weights/weight-store.ts';
import { Chooser } from '../widgets/Chooser.tsx';
import { useLoaded } from '../widgets/use-loaded.ts';

export function judgeTitle(model: NetworkModel): string {
  return model === 'wavelet' ? 'Wavelet network' : PRETRAINED[model].title;
}

async function availableModels(): Promise<NetworkModel[]> {
  const models = Object.keys(PRETRAINED).filter(isPretrained);
  const stored = await Promise.all(models.map((model) => describeWeights(model).catch(() => undefined)));
  return ['wavelet', ...models.filter((_, i) => stored[i])];
}

/** The network that measures the distance: the built-in one, or any whose weights are stored. */
export function JudgeChooser({
  value,
  onChange,
}: {
  value: NetworkModel;
  onChange: (model: NetworkModel) => void;
}): ReactNode {
  const [models = []] = useLoaded('The stored weights could not be listed', availableModels);
  const options = models.map((model) => [model, judgeTitle(model)] as const);
  return (
    <span className="muted">
      Distance by {models.length < 2 && judgeTitle(value)}
      <Chooser label="Distance by" options={options} value={value} onChange={(to) => onChange(to as NetworkModel)} />
    </span>
  );
}
