// The shapes of the values on a formula's wires, read from their previews.
import { useCallback, useMemo, useState } from 'react';
import type { GraphDocument, GraphNode, Source } from '../../graph-runtime/document/schema.ts';
import { analyse, upstreamOf } from '../../graph-runtime/evaluation/analysis.ts';
import { prefixOf } from '../../graph-runtime/groups/unfold.ts';
import { type NodeSpec, own } from '../../graph-runtime/node-api/spec.ts';
import type { Preview } from '../../nodes/wire-types/registry.ts';
import { plainNumber, SCALAR, type ValueType } from '../../ops/formula/infer.ts';
import { builtInCatalog, useScope } from '../documents/scope.ts';
import { engine } from '../engine/engine.ts';
import { isStale, useResults } from '../engine/results.ts';
import { useWorkerQuery } from '../engine/use-worker-query.ts';
import { downstreamOf } from './wire-findings.ts';

/** Nothing is computed from a larger picture only for its shape. */
const MAX_PIXELS = 512 ** 2;

type Types = [name: string, type: ValueType][];

/** An image's preview does not say whether it is grey. It is taken for RGB. */
function typeOf(preview: Preview | undefined): ValueType | undefined {
  if (preview?.type === 'number') return plainNumber(preview.value);
  if (preview?.type === 'loss') return SCALAR;
  if (preview?.type !== 'features' && preview?.type !== 'image') return undefined;
  const layers = preview.type === 'image' ? [{ ...preview, name: 'pixels', channels: 3 }] : preview.layers;
  return {
    tiles: true,
    layers: layers.map(({ name, width, height, channels }) => ({ name, shape: { width, height, channels } })),
  };
}

function isLarge(preview: Preview | undefined): boolean {
  return preview?.type === 'image' && preview.width * preview.height > MAX_PIXELS;
}

/** The value on a wire as a formula gets it. Stop gradient hands on any output of a picture or of features as features. */
async function typeOn(
  document: GraphDocument,
  source: Source,
  outputs: NodeSpec['outputs'],
): Promise<ValueType | undefined> {
  const type = own(outputs, source.port)?.type;
  if (type === 'loss') return SCALAR;
  const remote = await engine();
  const preview = await remote.previewIn(document, source.node);
  const isFirst = source.port === Object.keys(outputs).at(0);
  if (!preview || type === 'number' || isLarge(preview) || (isFirst && type === 'features'))
    return isFirst ? typeOf(preview) : undefined;
  const id = `${source.node}/shape`;
  const probe: GraphNode = {
    id,
    type: 'stop-gradient',
    version: 1,
    position: [0, 0],
    params: {},
    inputs: { features: source },
  };
  return typeOf(await remote.previewIn({ ...document, nodes: [...document.nodes, probe] }, id));
}

/**
 * A wire from Candidate has no value outside a solver. So the nodes on the way are copied, and the copies get the start
 * picture of the solver that the formula feeds. The inputs in `leftToSolver` are only computed by a solver.
 */
async function typesInWorker(document: GraphDocument, id: string, leftToSolver: string[]): Promise<Types> {
  const catalog = builtInCatalog();
  const analysis = analyse(document, catalog);
  const [start] = downstreamOf(document, id).flatMap(
    ({ type, inputs }) => own(inputs, catalog.get(type)?.startPort ?? '') ?? [],
  );
  const picture = start && (await (await engine()).previewIn(document, start.node));
  const hasStart = picture?.type === 'image' && !isLarge(picture);
  const atStart = (source: Source): Source => {
    const { spec, deferred } = analysis.get(source.node) ?? {};
    return spec?.role === 'candidate' ? start : deferred ? { ...source, node: `${source.node}/start` } : source;
  };
  const copies = [...upstreamOf(analysis, [id])].flatMap((other): GraphNode[] => {
    const { node, spec, deferred } = analysis.get(other) ?? {};
    if (!hasStart || !node || !deferred || spec?.role === 'candidate' || other === id) return [];
    const wires = Object.entries(node.inputs).map(([name, source]) => [name, atStart(source)] as const);
    return [{ ...node, id: `${other}/start`, inputs: Object.fromEntries(wires) }];
  });
  const variation = { ...document, nodes: [...document.nodes, ...copies] };
  const types: Types = [];
  for (const [name, wire] of Object.entries(analysis.get(id)?.node.inputs ?? {})) {
    if (analysis.get(wire.node)?.deferred ? !hasStart : leftToSolver.includes(name)) continue;
    const source = atStart(wire);
    const outputs = catalog.get(variation.nodes.find((other) => other.id === source.node)?.type ?? '')?.outputs;
    const type = outputs && (await typeOn(variation, source, outputs));
    if (type) types.push([name, type]);
  }
  return types;
}

/** The types of as many of a node's inputs as are known. The map changes only when they do. */
export function useInputTypes(node: GraphNode): ReadonlyMap<string, ValueType> {
  const { inputs } = node;
  const id = useScope(({ path }) => prefixOf(path) + node.id);
  // All of the graph but the formula's own text, which the inputs do not depend on.
  const recipe = useScope(({ unfolded }) =>
    JSON.stringify(unfolded.document.nodes.map((one) => [one.id, one.inputs, one.id === id || one.params])),
  );
  const [known, setKnown] = useState<{ recipe: string; types: Types }>();
  const found = known?.recipe === recipe ? known.types : [];
  const complete = found.length === Object.keys(inputs).length;
  const query = useCallback(async () => {
    const { statuses } = useResults.getState();
    const leftToSolver = Object.keys(inputs).filter((name) => statuses.get(inputs[name].node)?.state === 'deferred');
    setKnown({ recipe, types: await typesInWorker(useScope.getState().unfolded.document, id, leftToSolver) });
  }, [recipe, id, inputs]);
  // An edit cancels the worker's answer, so it is asked again after each evaluation until all are known.
  const busy = useResults((results) => results.busy);
  useWorkerQuery(complete || busy ? undefined : query, undefined);
  // Meanwhile, and for a solver without a start picture, the nodes' own previews serve.
  const shown = useResults((results) => {
    const { graph, catalog } = useScope.getState();
    const types = Object.entries(inputs).flatMap(([name, source]): Types => {
      const outputs = catalog.get(graph.nodes.find((other) => other.id === source.node)?.type ?? '')?.outputs ?? {};
      const usable = source.port === Object.keys(outputs).at(0) && !isStale(results, source.node);
      const type = usable ? typeOf(results.previews.get(source.node)?.preview) : undefined;
      return type ? [[name, type]] : [];
    });
    return JSON.stringify([...new Map([...types, ...found])]);
  });
  return useMemo(() => new Map(JSON.parse(shown) as Types), [shown]);
}
