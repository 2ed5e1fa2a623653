// A PNG carries each photo only as its graph used it: cropped and scaled down. The graph still gives the same picture.
import { sha256 } from 'hash-wasm';
import { updateNode } from '../../graph-runtime/document/edit.ts';
import { embedBundle } from '../../graph-runtime/document/png-chunk.ts';
import type { Bundle, GraphDocument, Source } from '../../graph-runtime/document/schema.ts';
import { makePlan, type Plan, type Step } from '../../graph-runtime/evaluation/plan.ts';
import { graphAt, setUnfoldedParam } from '../../graph-runtime/groups/inside.ts';
import type { Registry } from '../../graph-runtime/node-api/define.ts';
import type { Host } from '../../graph-runtime/node-api/host.ts';
import { type AssetRef, isAsset, isFileList } from '../../graph-runtime/node-api/params.ts';
import { paramValues } from '../../graph-runtime/node-api/spec.ts';
import { isOpaque, type Size } from '../../ops/image/bitmap.ts';
import { mainMap } from '../../ops/image/channels.ts';
import { windowInPixels } from '../../ops/image/photo-window.ts';
import { fitWithin, readOnce, sizeOfImage } from '../../ops/image/tensors.ts';
import type { Image } from '../../ops/values.ts';
import { resolveScale } from '../photo/scale-photo.ts';
import type { PictureEncoder } from '../wire-types/image/formats.ts';
import { losslessFile } from './lossless-file.ts';
import { shareable } from './shared-forms.ts';

export interface Exporter {
  registry: Registry;
  host: Host;
  encode: PictureEncoder;
  /** Lends an output of the document to `use`. */
  withOutput<T>(source: Source, use: (value: unknown) => Promise<T>): Promise<T>;
}

/** Sweeps add steps that are no node of the document. */
function isInDocument(document: GraphDocument, id: string): boolean {
  const path = id.split('/');
  const last = path.pop();
  return graphAt(document, path)?.nodes.some((node) => node.id === last) === true;
}

/** The Scale photo node that reduces an image before anything else reads it. */
function reducerOf({ steps }: Plan, { node }: Step, size: Size): Step | undefined {
  const readers = [...steps.values()].filter((step) =>
    Object.values(step.node.inputs).some((wire) => wire.node === node.id && wire.port === 'image'),
  );
  if (readers.length !== 1 || readers[0].definition.id !== 'scale-photo') return undefined;
  const { scale, width, height } = readers[0].params;
  return resolveScale(size, {
    scale: scale === 'auto' ? scale : Number(scale),
    width: Number(width),
    height: Number(height),
  }) < 1
    ? readers[0]
    : undefined;
}

async function withPhotoAsUsed(bundle: Bundle, plan: Plan, step: Step, exporter: Exporter): Promise<Bundle> {
  const { id } = step.node;
  const file = step.params.file as AssetRef;
  const photo = await exporter.host.readImage(file.hash, step.params.asData ? 'data' : 'colour');
  const part = windowInPixels(step.params.window as number[], photo);
  const size = fitWithin(part.width, part.height, Number(step.params.maxSize));
  const opaque = isOpaque(photo);
  const reducer = opaque ? reducerOf(plan, step, size) : undefined;
  if (!reducer && size.width === photo.width && size.height === photo.height) return bundle;

  const read = (node: string, port: string): Promise<Size & { data: Float32Array }> =>
    exporter.withOutput({ node, port }, async (value) => {
      return { ...sizeOfImage(value as Image), data: (await readOnce(() => mainMap(value as Image).pixels)).data };
    });
  const colour = await read(reducer?.node.id ?? id, 'image');
  const alpha = opaque ? undefined : (await read(id, 'alpha')).data;
  const bytes = await losslessFile(colour, alpha, exporter.encode);
  const hash = await sha256(bytes);
  let document = setUnfoldedParam(bundle.document, id, 'file', { hash, name: file.name });
  document = setUnfoldedParam(document, id, 'window', []);
  // Its clear parts are already filled.
  if (alpha) document = setUnfoldedParam(document, id, 'fillClear', false);
  if (reducer && reducer.params.scale !== 'auto') document = setUnfoldedParam(document, reducer.node.id, 'scale', 1);
  return { document, assets: new Map(bundle.assets).set(hash, bytes) };
}

/** A photo stays whole if a sweep varies how it is read, or a group's control binds several nodes to it. */
async function withPhotosAsUsed(bundle: Bundle, exporter: Exporter): Promise<Bundle> {
  const { registry, host } = exporter;
  const plan = await makePlan(bundle.document, registry, host);
  const hashOf = ({ params: { file } }: Step): string => (isAsset(file) ? file.hash : '');
  const photos = [...plan.steps.values()].filter(
    (step) => step.definition.id === 'image' && bundle.assets.has(hashOf(step)),
  );
  const swept = new Set(photos.filter(({ node }) => !isInDocument(bundle.document, node.id)).map(hashOf));
  let current = bundle;
  let currentPlan = plan;
  for (const step of photos.filter((photo) => !swept.has(hashOf(photo)))) {
    const next = await withPhotoAsUsed(current, plan, step, exporter);
    if (next === current) continue;
    const nextPlan = await makePlan(next.document, registry, host);
    const changesOthers = photos.some(
      ({ node: { id } }) => id !== step.node.id && nextPlan.steps.get(id)?.key !== currentPlan.steps.get(id)?.key,
    );
    if (changesOthers) continue;
    current = next;
    currentPlan = nextPlan;
  }
  return current;
}

/** A set stays whole if a sweep may vary how it is read. */
async function withSetsAsUsed(bundle: Bundle, exporter: Exporter): Promise<Bundle> {
  let { document, assets } = bundle;
  const sets = document.nodes.filter(({ type, params }) => type === 'material' && isFileList(params.files));
  const isSwept = document.nodes.some(({ type }) => exporter.registry.get(type)?.sweeps);
  for (const node of isSwept ? [] : sets.filter(({ params }) => (params.files as unknown[]).length > 0)) {
    const { setAsUsed } = await import('./material/set-as-used.ts');
    const spec = exporter.registry.get(node.type);
    const reduced = await setAsUsed(
      spec ? paramValues(spec, node) : node.params,
      assets,
      (use) => exporter.withOutput({ node: node.id, port: 'image' }, (value) => use(value as Image)),
      exporter.encode,
    );
    document = updateNode(document, node.id, ({ params }) => ({ params: { ...params, ...reduced?.params } }));
    assets = new Map([...assets, ...(reduced?.assets ?? [])]);
  }
  return { document, assets };
}

export async function pngWithGraph(png: Uint8Array, bundle: Bundle, exporter: Exporter): Promise<Uint8Array> {
  return embedBundle(png, await shareable(await withSetsAsUsed(await withPhotosAsUsed(bundle, exporter), exporter)));
}
