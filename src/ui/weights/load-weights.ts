import { engine, evaluateAfterEdit } from '../engine/engine.ts';
import { useResults } from '../engine/results.ts';
import { pickFiles } from '../files/file-dialogs.ts';
import { attempt } from '../shell/notify.ts';
import { useSettings } from '../shell/settings.ts';

async function transfer(
  model: string,
  cancellable: boolean,
  what: string,
  work: () => Promise<unknown>,
): Promise<void> {
  useResults.setState({ transfer: { model, cancellable } });
  await attempt(what, work);
  useResults.setState({ transfer: undefined });
  await evaluateAfterEdit();
}

export async function chooseWeights(model: string): Promise<void> {
  const file = (await pickFiles('.safetensors,.onnx', false)).at(0);
  if (file)
    await transfer(model, false, `${file.name} could not be used`, async () =>
      (await engine()).importWeights(model, file),
    );
}

export async function cancelDownload(): Promise<void> {
  await (await engine()).cancelDownload();
}

export function downloadWeights(model: string, layer: string): Promise<void> {
  return transfer(model, true, 'The weights could not be downloaded', async () =>
    (await engine()).downloadWeights(useSettings.getState().hub, model, layer),
  );
}
