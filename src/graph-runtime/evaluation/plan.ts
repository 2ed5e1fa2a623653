import { createSHA256 } from 'hash-wasm';
import { beforeLastChange, segmentsOf } from '../document/history.ts';
import type { GraphDocument, GraphNode } from '../document/schema.ts';
import { unfold } from '../groups/unfold.ts';
import type { NodeDefinition, Registry } from '../node-api/define.ts';
import { type Failure, messageOf } from '../node-api/errors.ts';
import type { Host } from '../node-api/host.ts';
import { inputKey } from '../node-api/named-inputs.ts';
import { isAsset, type ParamSpec, type ParamValue, type Segment } from '../node-api/params.ts';
import { own, paramValues } from '../node-api/spec.ts';
import { analyse, type Analysis } from './analysis.ts';

/** A node that passed static analysis. */
export interface Step {
  node: GraphNode;
  definition: NodeDefinition;
  params: Record<string, ParamValue>;
  deferred: boolean;
  /** It is a solver, or comes after one. */
  afterSolver: boolean;
  /** The hash of the recipe: type, version, parameters, and each input's key and port. */
  key: string;
  /** The same hash without the solver's step count. */
  checkpointKey: string;
  segments: readonly Segment[];
  /** Checkpoint keys of the graph before each recorded change, latest first. Each is valid up to step `until`. */
  earlier: { key: string; until: number }[];
}

export interface Plan {
  analysis: Analysis;
  /** Each step after all that feed it. A node that is in neither map is fed by one that failed. */
  steps: ReadonlyMap<string, Step>;
  failures: ReadonlyMap<string, Failure>;
}

function isUnusedAddition(spec: ParamSpec | undefined, value: ParamValue): boolean {
  return spec?.added === true && JSON.stringify(value) === JSON.stringify(spec.default);
}

function withInputKeys(node: GraphNode): GraphNode {
  const wires = Object.entries(node.inputs).map(([name, source]) => [inputKey(name), source] as const);
  return { ...node, inputs: Object.fromEntries(wires) };
}

const hashing = createSHA256();

/** `depth` is how many recorded changes to look back over. */
export async function makePlan(whole: GraphDocument, registry: Registry, host: Host, depth = 4): Promise<Plan> {
  const { document } = unfold(whole, registry);
  const hasher = await hashing;
  const analysis = analyse(document, registry);
  const before = depth > 0 ? beforeLastChange(document, registry) : undefined;
  const earlierPlan = before && (await makePlan(before.document, registry, host, depth - 1));
  const steps = new Map<string, Step>();
  const failures = new Map<string, Failure>();
  for (const [id, { node, deferred, problems }] of analysis) {
    const definition = registry.get(node.type);
    if (problems.length > 0) failures.set(id, problems[0]);
    const wires = Object.keys(node.inputs)
      .sort()
      .map((name) => ({ name, ...node.inputs[name], from: steps.get(node.inputs[name].node) }));
    if (!definition || problems.length > 0 || wires.some(({ from }) => !from)) continue;
    const params = paramValues(definition, node);
    let fingerprint: string | undefined;
    try {
      fingerprint = await definition.fingerprint?.(params, host);
    } catch (error) {
      failures.set(id, { message: messageOf(error) });
      continue;
    }
    const hash = (omitted?: string): string => {
      // A file counts by its content, not by its name.
      const values = Object.keys(params)
        .sort()
        .filter((name) => name !== omitted && !isUnusedAddition(own(definition.params, name), params[name]))
        .map((name) => [name, isAsset(params[name]) ? params[name].hash : params[name]]);
      const inputs = wires.map(({ name, from, port }) => [name, from?.key, port]);
      return hasher
        .init()
        .update(JSON.stringify([definition.id, definition.version, values, inputs, fingerprint]))
        .digest()
        .slice(0, 32);
    };
    const key = hash();
    const extensible = definition.lengthParam !== undefined && definition.extensible?.(params) !== false;
    const checkpointKey = `checkpoint-${extensible ? hash(definition.lengthParam) : key}`;
    const afterSolver = definition.role === 'solver' || wires.some(({ from }) => from?.afterSolver);
    const was = earlierPlan?.steps.get(id);
    const earlier = before && was ? [{ key: was.checkpointKey, until: before.step }, ...was.earlier] : [];
    steps.set(id, {
      node: definition.namedInputs ? withInputKeys(node) : node,
      definition,
      params,
      deferred,
      afterSolver,
      key,
      checkpointKey,
      segments: segmentsOf(definition, params),
      earlier,
    });
  }
  return { analysis, steps, failures };
}
