import { setParam } from '../../graph-runtime/document/edit.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { editAt } from '../../graph-runtime/groups/inside.ts';
import type { QuickFix } from '../../graph-runtime/node-api/errors.ts';
import { editDocument, useDocument } from '../state/document.ts';
import { attempt } from '../state/notices.ts';
import { useResults } from '../state/results.ts';
import { useSettings } from '../state/settings.ts';
import { pickFile } from '../storage/files.ts';
import { engine, follow } from './engine.ts';

async function transfer(
  model: string,
  cancellable: boolean,
  what: string,
  work: () => Promise<unknown>,
): Promise<void> {
  useResults.setState({ transfer: { model, cancellable } });
  await attempt(what, work);
  useResults.setState({ transfer: undefined });
  await follow();
}

export async function chooseWeights(model: string): Promise<void> {
  const file = await pickFile('.safetensors,.onnx');
  if (file)
    await transfer(model, false, `${file.name} could not be used`, async () =>
      (await engine()).importWeights(model, file),
    );
}

export async function cancelDownload(): Promise<void> {
  await (await engine()).cancelDownload();
}

/** `place` is the node's id, after those of any groups on the canvas that it lies within. */
export async function applyQuickFix(place: string[], quickFix: QuickFix): Promise<void> {
  if (quickFix.kind === 'set-params') {
    const path = [...useDocument.getState().path, ...place.slice(0, -1)];
    const id = place[place.length - 1];
    const change = (graph: GraphDocument): GraphDocument =>
      Object.entries(quickFix.params).reduce((next, [name, value]) => setParam(next, id, name, value), graph);
    editDocument((document) => editAt(document, path, change));
  } else if (quickFix.kind === 'choose-weights') await chooseWeights(quickFix.model);
  else {
    const download = async (): Promise<unknown> =>
      (await engine()).downloadWeights(useSettings.getState().hub, quickFix.model, quickFix.layer);
    await transfer(quickFix.model, true, 'The weights could not be downloaded', download);
  }
}
