// The matrices of the exemplar and the candidate, from the features that go into a Gram loss or a statistic.
import type { Source } from '../../graph-runtime/document/schema.ts';
import type { Objective } from '../../graph-runtime/node-api/define.ts';
import type { ObjectiveAt, Session } from '../../graph-runtime/session/session.ts';
import { release, retained } from '../../graph-runtime/values/tensor-tree.ts';
import { fitInMemory, LATEST_STEP } from '../../nodes/losses/inspection-window.ts';
import { centralWindow } from '../../nodes/solvers/loss-window.ts';
import { features as featuresPort } from '../../nodes/wire-types/features.ts';
import { chooseLayers } from '../../ops/features/layers.ts';
import { type MatrixQuery, type MatrixSide, matrixSide } from '../../ops/inspection/matrix-side.ts';
import { type Features, type Image, isImage } from '../../ops/values.ts';

/** Ids are those of the unfolded graph. */
export interface SideSource {
  features: Source;
  /** The picture that the features are of. */
  picture?: Source;
  deferred: boolean;
  /** A deferred node after the features, which computes them if they are too large to be cached. */
  reader?: string;
}

export interface MatricesQuery extends MatrixQuery {
  exemplar?: SideSource;
  candidate?: SideSource;
  /** The node's choice of layers. */
  layers: readonly string[];
}

export interface InspectedSide extends MatrixSide {
  /** It is of the middle of a large picture. */
  windowed?: boolean;
  /** It is of the solver's start picture. */
  atStart?: boolean;
}

/** A side is missing while it has no value. */
export interface Matrices {
  exemplar?: InspectedSide;
  candidate?: InspectedSide;
}

function sideOf(value: unknown, picture: unknown, query: MatricesQuery): Promise<MatrixSide> {
  const ignore = (): undefined => undefined;
  const features = retained(() => featuresPort().adapt?.(value, ignore) as Features);
  try {
    return matrixSide(chooseLayers(features, query.layers, ignore), isImage(picture) ? picture : undefined, query);
  } finally {
    release(features);
  }
}

/** Evaluates a side within an objective. A constant side's picture is given as `whole`. */
async function evaluated(
  trial: ObjectiveAt,
  source: SideSource,
  query: MatricesQuery,
  whole?: Image,
): Promise<InspectedSide | undefined> {
  const { nodes, result } = trial.objective.graph();
  const wireTo = (wanted: Source | undefined): (typeof result)[] =>
    nodes.filter(({ id }) => id === wanted?.node).map((node) => ({ node, port: wanted?.port ?? '' }));
  const wires = source.deferred
    ? [{ ...result, port: source.features.port }, ...wireTo(source.picture)]
    : wireTo(source.features);
  if (wires.length === 0) return undefined;
  const part = trial.objective.part(wires) as Objective<Image, unknown[]>;
  let values: unknown[] = [];
  try {
    const { window, constantSide: side, picture } = fitInMemory(trial, part);
    values = retained(() => {
      const [features, own = picture()] = part.evaluate(picture(), LATEST_STEP);
      if (source.deferred) return [features, own];
      const follows =
        whole?.pixels.shape.slice(1, 3).join() === (trial.candidate as Image).pixels.shape.slice(1, 3).join();
      return [
        features,
        whole && window ? centralWindow(whole, follows ? window : { width: side, height: side }) : whole,
      ];
    });
    const found = await sideOf(values[0], values[1], query);
    return { ...found, windowed: window !== undefined, atStart: source.deferred && trial.atStart };
  } finally {
    release(values);
    part.dispose();
  }
}

async function inspectSide<P>(
  session: Session<P>,
  source: SideSource,
  query: MatricesQuery,
): Promise<InspectedSide | undefined> {
  const { features, picture, deferred, reader } = source;
  if (deferred) return session.withObjective(features.node, 'latest', (trial) => evaluated(trial, source, query));
  const on = async (image?: unknown): Promise<InspectedSide | undefined> =>
    (await session.withOutput(features, (value) => sideOf(value, image, query))) ??
    (reader === undefined
      ? undefined
      : session.withObjective(reader, 'latest', (trial) =>
          evaluated(trial, source, query, isImage(image) ? image : undefined),
        ));
  const withPicture = picture && (await session.withOutput(picture, async (image) => ({ side: await on(image) })));
  return withPicture ? withPicture.side : on();
}

export async function inspectMatrices<P>(session: Session<P>, query: MatricesQuery): Promise<Matrices> {
  const exemplar = query.exemplar && (await inspectSide(session, query.exemplar, query));
  const candidate = query.candidate && (await inspectSide(session, query.candidate, query));
  return { exemplar, candidate };
}
