// The files that a document refers to.
import { sha256 } from 'hash-wasm';
import { type AssetRef, isAsset, type ParamValue } from '../node-api/params.ts';
import { editsOf } from './lesson.ts';
import type { Bundle, Graph, GraphDocument, LessonEdit } from './schema.ts';

export function assetsOf({ nodes, groups = [], lesson = [] }: GraphDocument): AssetRef[] {
  const offered = lesson.flatMap(({ change }) => change?.settings ?? []).map(({ value }) => value);
  const edited = lesson.flatMap(editsOf).flatMap((edit) => ('param' in edit ? [edit.from, edit.to] : []));
  const all = [...nodes, ...groups.flatMap((group) => group.nodes)];
  return [...all.flatMap(({ params }) => Object.values(params)), ...offered, ...edited].flatMap(
    (value): readonly AssetRef[] => (isAsset(value) ? [value] : Array.isArray(value) ? value.filter(isAsset) : []),
  );
}

/** Of a bundle's files, those that its document refers to. */
export function usedAssets({ document, assets }: Bundle): Map<string, Uint8Array> {
  const used = new Set(assetsOf(document).map(({ hash }) => hash));
  return new Map([...assets].filter(([hash]) => used.has(hash)));
}

/** Replaces each file by what `convert` makes of it, wherever the document refers to it. */
export async function convertAssets(
  bundle: Bundle,
  convert: (bytes: Uint8Array, hash: string) => Uint8Array | Promise<Uint8Array>,
): Promise<Bundle> {
  const hashes = new Map<string, string>();
  const assets = new Map<string, Uint8Array>();
  for (const [hash, bytes] of usedAssets(bundle)) {
    const converted = await convert(bytes, hash);
    const newHash = converted === bytes ? hash : await sha256(converted);
    hashes.set(hash, newHash);
    assets.set(newHash, converted);
  }
  const swap = (value: ParamValue): ParamValue => {
    if (Array.isArray(value) && value.some(isAsset)) return value.map(swap);
    return isAsset(value) ? { ...value, hash: hashes.get(value.hash) ?? value.hash } : value;
  };
  const swapIn = <G extends Graph>(graph: G): G => ({
    ...graph,
    nodes: graph.nodes.map((node) => ({
      ...node,
      params: Object.fromEntries(Object.entries(node.params).map(([name, value]) => [name, swap(value)])),
    })),
  });
  const swapEdit = (edit: LessonEdit): LessonEdit =>
    'param' in edit ? { ...edit, from: swap(edit.from), to: swap(edit.to) } : edit;
  const { document } = bundle;
  const lesson = document.lesson?.map(({ change, ...step }) => ({
    ...step,
    ...(step.setup && { setup: step.setup.map(swapEdit) }),
    ...(step.solution && { solution: step.solution.map(swapEdit) }),
    change: change && { ...change, settings: change.settings.map((one) => ({ ...one, value: swap(one.value) })) },
  }));
  return { document: { ...swapIn(document), groups: document.groups?.map(swapIn), lesson }, assets };
}
