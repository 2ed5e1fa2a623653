// The variations of a graph that a trial runs: on another photo, with another seed, or matched to another graph.
import { controlValue } from '../../graph-runtime/document/controls.ts';
import { setControl, updateNode, withSettings } from '../../graph-runtime/document/edit.ts';
import type { Control, GraphDocument, GraphNode } from '../../graph-runtime/document/schema.ts';
import { catalogOf } from '../../graph-runtime/groups/catalog.ts';
import { unfold } from '../../graph-runtime/groups/unfold.ts';
import { type AssetRef, isAsset, type ParamSpec, type ParamValue } from '../../graph-runtime/node-api/params.ts';
import { type Catalog, paramValues } from '../../graph-runtime/node-api/spec.ts';
import { exemplarOf, isSheet, nodesBehind } from '../../nodes/study/study-graph.ts';
import { withoutPhotoEdits } from '../photo/photo-nodes.ts';

/** The parameters of an Image node that say which picture it gives. */
export interface TrialPhoto {
  /** Equal for equal pictures. */
  key: string;
  name: string;
  params: { file: AssetRef | null; window: ParamValue; sample?: string };
}

export interface Variant {
  name: string;
  document: GraphDocument;
  /** The id of the node whose picture is its result. */
  result: string;
}

export function filePhoto(file: AssetRef, window: ParamValue = []): TrialPhoto {
  return { key: file.hash + JSON.stringify(window), name: file.name, params: { file, window } };
}

export function samplePhotos(catalog: Catalog): TrialPhoto[] {
  const spec = catalog.get('image')?.params.sample;
  return Object.entries(spec?.kind === 'choice' ? spec.options : {}).map(([sample, name]) => ({
    key: sample,
    name,
    params: { file: null, window: [], sample },
  }));
}

export function photoOf(node: GraphNode, catalog: Catalog): TrialPhoto | undefined {
  const spec = catalog.get(node.type);
  if (node.type !== 'image' || !spec) return undefined;
  const { file, window, sample } = paramValues(spec, node);
  return isAsset(file) ? filePhoto(file, window) : samplePhotos(catalog).find(({ key }) => key === sample);
}

/** The main image output, or else the last solver that gives a picture. */
export function resultOf(document: GraphDocument, catalog: Catalog): string | undefined {
  const { nodes } = unfold(document, catalog).document;
  const withRole = (role: string): GraphNode[] =>
    nodes.filter(({ type }) => {
      const spec = catalog.get(type);
      return spec?.role === role && Object.values(spec.outputs)[0].type === 'image';
    });
  const outputs = withRole('output');
  return (outputs.find(({ id }) => id === 'result') ?? outputs.at(0) ?? withRole('solver').at(-1))?.id;
}

/** The graph as a variant, or a sentence that says why it cannot be tried on other photos. */
export function variantOf(name: string, document: GraphDocument, catalog: Catalog): Variant | string {
  const result = resultOf(document, catalog);
  if (!result) return 'The graph makes no picture. Wire its result to an Output node.';
  if (isSheet(document, result))
    return 'Its result is a sheet of several pictures. Wire one picture to the Output, past the Sweep or Compare node.';
  const exemplar = exemplarOf(document);
  if (!exemplar || !nodesBehind(document, result).includes(exemplar))
    return 'Its result does not come from an Image node, so there is no exemplar to replace or to measure against.';
  return { name, document, result };
}

/** Strokes and points that were drawn on another photo are cleared. */
export function withPhoto(document: GraphDocument, photo: TrialPhoto, catalog: Catalog): GraphDocument {
  const exemplar = exemplarOf(document);
  if (!exemplar || photoOf(exemplar, catalog)?.key === photo.key) return document;
  return updateNode(withoutPhotoEdits(document, exemplar.id, catalog), exemplar.id, ({ params }) => ({
    params: { ...params, ...photo.params },
  }));
}

/** How a setting is found in a graph that has no control of its name. */
const SETTINGS = {
  seed: (_: string, spec: ParamSpec) => spec.kind === 'number' && spec.seed,
  size: (name: string, spec: ParamSpec) => spec.kind === 'number' && spec.resultSide && /^(width|height)$/.test(name),
  steps: (name: string) => name === 'steps',
  tile: (name: string) => name === 'tile',
};
export type SettingName = keyof typeof SETTINGS;

function controlFor({ document, result }: Variant, name: SettingName, catalog: Catalog): Control | undefined {
  const declared = document.controls.find((control) => control.name === name);
  if (declared) return declared;
  const withGroups = catalogOf(document, catalog);
  const targets = nodesBehind(document, result).flatMap(({ id, type }) =>
    Object.entries(withGroups.get(type)?.params ?? {}).flatMap(([param, spec]) =>
      SETTINGS[name](param, spec) ? { node: id, param } : [],
    ),
  );
  return targets.length > 0 ? { name, label: name, targets } : undefined;
}

/** Undefined if the graph has no such setting. */
export function settingIn(variant: Variant, name: SettingName, catalog: Catalog): ParamValue | undefined {
  const control = controlFor(variant, name, catalog);
  const nodes = variant.document.nodes.map((node) => {
    const spec = catalog.get(node.type);
    return spec ? { ...node, params: paramValues(spec, node) } : node;
  });
  return control && controlValue(nodes, control);
}

export function withSetting(
  variant: Variant,
  name: SettingName,
  value: ParamValue | undefined,
  catalog: Catalog,
): Variant {
  const control = controlFor(variant, name, catalog);
  return control && value !== undefined
    ? { ...variant, document: setControl(variant.document, control, value) }
    : variant;
}

/** Whether `steps` means the same in both: each has one solver, and of the same type. */
export function stepsCompare(a: Variant, b: Variant, catalog: Catalog): boolean {
  const [these, those] = [a, b].map(({ document }) =>
    unfold(document, catalog).document.nodes.filter(({ type }) => catalog.get(type)?.role === 'solver'),
  );
  const haveSteps = [a, b].every((variant) => settingIn(variant, 'steps', catalog) !== undefined);
  return haveSteps && these.length === 1 && those.length === 1 && these[0].type === those[0].type;
}

/** The baseline with the graph's exemplar, read in the same way, and with its values of `settings`. */
export function matched(baseline: Variant, graph: Variant, settings: SettingName[], catalog: Catalog): Variant {
  const [theirs, ours] = [baseline, graph].map(({ document }) => exemplarOf(document));
  const photo = ours && photoOf(ours, catalog);
  const spec = catalog.get('image');
  if (!theirs || !ours || !photo || !spec) return baseline;
  const reading = paramValues(spec, ours);
  const document = withSettings(
    withPhoto(baseline.document, photo, catalog),
    Object.entries(reading).map(([param, value]) => ({ node: theirs.id, param, value })),
  );
  return settings.reduce((next, name) => withSetting(next, name, settingIn(graph, name, catalog), catalog), {
    ...baseline,
    document,
  });
}

/** The graph that one cell of a trial runs. */
export function cellGraph(variant: Variant, photo: TrialPhoto, seed: number, catalog: Catalog): GraphDocument {
  return withPhoto(withSetting(variant, 'seed', seed, catalog).document, photo, catalog);
}
