// Finds the exemplar's and the candidate's features for a node that takes their Gram or covariance matrices.
import type { GraphDocument, GraphNode, Source } from '../../../graph-runtime/document/schema.ts';
import { analyse, type Analysis } from '../../../graph-runtime/evaluation/analysis.ts';
import { type Catalog, own, paramValues } from '../../../graph-runtime/node-api/spec.ts';
import type { MatricesQuery, SideSource } from '../../worker/inspect-matrices.ts';

export type Side = 'exemplar' | 'candidate';

export interface NodeSides {
  query: Omit<MatricesQuery, 'layer' | 'entry'>;
  /** The side that a statistic's node is on. A loss has both. */
  own?: Side;
}

function readersOf(analysis: Analysis, id: string): GraphNode[] {
  return [...analysis.values()]
    .map(({ node }) => node)
    .filter(({ inputs }) => Object.values(inputs).some(({ node }) => node === id));
}

/** The first image on the way up from some features. */
function pictureBehind(analysis: Analysis, features: Source): Source | undefined {
  const sources = [features];
  const seen = new Set<string>();
  for (const source of sources) {
    const facts = analysis.get(source.node);
    if (own(facts?.spec?.outputs ?? {}, source.port)?.type === 'image') return source;
    if (!seen.has(source.node)) sources.push(...Object.values(facts?.node.inputs ?? {}));
    seen.add(source.node);
  }
  return undefined;
}

function sideSource(analysis: Analysis, features: Source): SideSource {
  const after = new Set([features.node]);
  for (const id of after)
    if (!analysis.get(id)?.deferred) for (const node of readersOf(analysis, id)) after.add(node.id);
  return {
    features,
    picture: pictureBehind(analysis, features),
    deferred: analysis.get(features.node)?.deferred === true,
    reader: [...after].find((id) => analysis.get(id)?.deferred),
  };
}

/**
 * The features that a statistic's own are compared with: through the same statistic, or directly by a loss. Failing
 * that, any others of the same network on the other side of the loop.
 */
function counterpartOf(analysis: Analysis, node: GraphNode, features: Source): Source | undefined {
  const besideOf = (id: string): Source[] =>
    readersOf(analysis, id).flatMap(({ inputs }) => Object.values(inputs).filter((source) => source.node !== id));
  const nodeOf = (source: Source): GraphNode | undefined => analysis.get(source.node)?.node;
  const isOpposite = (source: Source): boolean =>
    analysis.get(source.node)?.deferred !== analysis.get(features.node)?.deferred;
  const twins = besideOf(node.id).flatMap((source) => {
    const other = nodeOf(source);
    return (other?.type === node.type && own(other.inputs, 'features')) || [];
  });
  const origin = nodeOf(features);
  const network = origin && own(origin.inputs, 'network');
  const compared = besideOf(features.node).filter(
    (source) => nodeOf(source)?.type === origin?.type || (!network && isOpposite(source)),
  );
  const sameNetwork = (network ? readersOf(analysis, network.node) : [])
    .map(({ id }) => ({ node: id, port: features.port }))
    .filter(isOpposite);
  return [...twins, ...compared, ...sameNetwork].at(0);
}

/** `document` is unfolded. Undefined while the node lacks its wires. */
export function sidesOf(document: GraphDocument, catalog: Catalog, id: string): NodeSides | undefined {
  const analysis = analyse(document, catalog);
  const { node, spec, problems = [] } = analysis.get(id) ?? {};
  if (!node || !spec || problems.length > 0) return undefined;
  const params = paramValues(spec, node);
  const isCovariance = node.type === 'covariance' || params.statistic === 'covariance';
  const settings = { statistic: isCovariance ? 'covariance' : 'gram', layers: params.layers as string[] } as const;
  const { exemplar, candidate, features } = node.inputs;
  if (node.type === 'gram-loss')
    return {
      query: { ...settings, exemplar: sideSource(analysis, exemplar), candidate: sideSource(analysis, candidate) },
    };
  const ours = sideSource(analysis, features);
  const counterpart = counterpartOf(analysis, node, features);
  const theirs = counterpart && sideSource(analysis, counterpart);
  const isCandidate =
    ours.deferred ||
    (!theirs?.deferred &&
      [id, features.node].some((from) =>
        readersOf(analysis, from).some(({ inputs }) => own(inputs, 'candidate')?.node === from),
      ));
  return isCandidate
    ? { own: 'candidate', query: { ...settings, exemplar: theirs, candidate: ours } }
    : { own: 'exemplar', query: { ...settings, exemplar: ours, candidate: theirs } };
}
