import { sha256 } from 'hash-wasm';
import { addNode, freeId, setParam } from '../../graph-runtime/document/edit.ts';
import { isPng, readEmbeddedText } from '../../graph-runtime/document/png-chunk.ts';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import type { AssetRef } from '../../graph-runtime/params.ts';
import { edit } from '../state/document.ts';
import { attempt } from '../state/notices.ts';
import { useScope } from '../state/scope.ts';
import { useWorkspace } from '../state/workspace.ts';
import { addAsset, storeAssets } from '../storage/assets.ts';
import { pickFile } from '../storage/files.ts';
import { openFile } from './documents.ts';
import { engine } from './engine.ts';

function carriesGraph(bytes: Uint8Array): boolean {
  try {
    return isPng(bytes) && readEmbeddedText(bytes) !== undefined;
  } catch {
    // The pixels are good, and they are what was asked for.
    return false;
  }
}

type Kind = 'image' | 'model';

/** Checks that the file is what it should be before anything changes. */
function withAsset(file: File, kind: Kind, use: (asset: AssetRef) => void): Promise<void> {
  return attempt(`${file.name} could not be used`, async () => {
    const bytes = new Uint8Array(await file.arrayBuffer());
    await (await engine()).checkFile(kind, bytes);
    const asset = { hash: await sha256(bytes), name: file.name };
    addAsset(asset.hash, bytes);
    // Before the edit, so that a killed tab leaves no document without its photo. If it fails, autosave says so.
    await storeAssets([asset]).catch(() => undefined);
    use(asset);
  });
}

export async function chooseAsset(kind: Kind, use: (asset: AssetRef) => void): Promise<void> {
  const file = await pickFile(kind === 'model' ? '.json' : 'image/*,.tif,.tiff,.pgm,.ppm,.pbm,.pnm');
  if (file) await withAsset(file, kind, use);
}

function receiver(kind: Kind, pointedAt: string | undefined): GraphNode | undefined {
  const { graph, catalog } = useScope.getState();
  const takers = graph.nodes.filter(({ type }) => {
    const param = catalog.get(type)?.params.file;
    return param?.kind === 'file' && (param.holds ?? 'image') === kind;
  });
  // A mask takes a file only when it is dropped right on it.
  const sources = takers.filter(({ type }) => catalog.get(type)?.category === 'Sources');
  const preferred = [useWorkspace.getState().selected, 'exemplar'].flatMap(
    (id) => sources.find((node) => node.id === id) ?? [],
  );
  return (
    takers.find(({ id }) => id === pointedAt) ?? preferred.at(0) ?? (sources.length === 1 ? sources[0] : undefined)
  );
}

async function kindOf(file: File): Promise<Kind | 'document'> {
  if (!/\.json$/i.test(file.name)) return 'image';
  // Dropping the zero bytes reads UTF-16 too.
  const text = (await file.text()).replaceAll('\0', '');
  return /"format"\s*:\s*"texloom-model"|"model_names"\s*:/.test(text) ? 'model' : 'document';
}

/**
 * A document opens. A photo or a model goes to the node under it, the selected one or the exemplar; failing those, to
 * a new one. A PNG that carries a graph can do either, so the user is asked.
 */
export async function receiveFile(file: File, position: [number, number], pointedAt?: string): Promise<void> {
  const kind = await kindOf(file);
  if (kind === 'document') return openFile(file);
  const place = (): Promise<void> =>
    withAsset(file, kind, (asset) =>
      edit((document) => {
        const spec = useScope.getState().catalog.get(kind);
        const target = receiver(kind, pointedAt);
        const id = target?.id ?? freeId(document, kind);
        return setParam(target || !spec ? document : addNode(document, spec, id, position), id, 'file', asset);
      }),
    );
  if (!/\.png$/i.test(file.name) || !carriesGraph(new Uint8Array(await file.arrayBuffer()))) return place();
  const arrival = { name: file.name, openGraph: () => void openFile(file), usePicture: () => void place() };
  useWorkspace.setState({ arrival });
}
