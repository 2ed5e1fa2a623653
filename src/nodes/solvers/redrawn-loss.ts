// A loss whose exemplar's side changes at each step. The runtime works that side out once, as a constant; the Optimizer
// runs it again from the Random triplet nodes on.
import type { Values } from '../../graph-runtime/node-api/define.ts';
import type { Objective, ObjectiveNode, ObjectiveWire } from '../../graph-runtime/node-api/objective.ts';
import { release, retained } from '../../graph-runtime/values/tensor-tree.ts';
import { InputError } from '../../ops/errors.ts';
import { channelsOf } from '../../ops/image/channels.ts';
import { type Image, isImage, type Loss } from '../../ops/values.ts';

export const TRIPLET_NODE = 'random-triplet';

/**
 * Whether a Random triplet's exemplar was handed to it here. Whoever else evaluates the loss keeps the exemplar's side
 * constant, so there the node must not draw.
 */
export function isRedrawn(exemplar: Image): boolean {
  return 'redrawn' in exemplar;
}

export function isTriplet({ spec }: ObjectiveNode): boolean {
  return spec.id === TRIPLET_NODE;
}

function givesLoss({ spec }: ObjectiveNode): boolean {
  return Object.values(spec.outputs)[0].type === 'loss';
}

function readsPictureItself({ spec, constants }: ObjectiveNode): boolean {
  const isPicture = ([port, value]: [string, unknown]): boolean =>
    port !== 'mask' && isImage(value) && value.pixels.shape[3] >= 3;
  return spec.role === 'candidate' || Object.entries(constants).some(isPicture);
}

/** The Random triplet nodes that a loss reads through no other loss. It throws if a picture goes past them. */
function tripletsOf(loss: ObjectiveNode): ObjectiveNode[] {
  const behind = new Set([loss]);
  for (const node of behind)
    for (const wire of isTriplet(node) ? [] : node.wires.values()) if (!givesLoss(wire.node)) behind.add(wire.node);
  const triplets = [...behind].filter(isTriplet);
  const bypass = [...behind].find((node) => !isTriplet(node) && readsPictureItself(node));
  if (triplets.length === 0 || !bypass) return triplets;
  throw new InputError(
    bypass.spec.role === 'candidate'
      ? `"${loss.id}" compares a random triplet with the candidate's colour. Wire Candidate through a Random triplet too.`
      : `"${loss.id}" compares a random triplet with a picture that stays the same. Wire a Random triplet of the exemplar straight into "${bypass.id}", and put any image nodes before it.`,
  );
}

/** Makes the triplet nodes draw, and checks at each step that those of one loss draw the same. */
function letDraw(nodes: ObjectiveNode[]): void {
  const groups = nodes.filter(givesLoss).map(tripletsOf);
  const latest = new Map<ObjectiveNode, { step: number; names: string }>();
  for (const node of nodes.filter(isTriplet)) {
    const run = node.run.bind(node);
    const partners = groups.filter((group) => group.includes(node)).flat();
    node.run = (inputs, step, zoom): Values => {
      const outputs = run({ ...inputs, exemplar: { ...(inputs.exemplar as Image), redrawn: true } }, step, zoom);
      const names = String(channelsOf(outputs.image as Image).map(({ name }) => name));
      latest.set(node, { step, names });
      const odd = partners.find((other) => latest.get(other)?.step === step && latest.get(other)?.names !== names);
      if (!odd) return outputs;
      throw new InputError(
        `"${node.id}" and "${odd.id}" draw different channels. Give both the same Exemplar, Colour share and Seed.`,
      );
    };
  }
}

/** The values on `wires`. Only the nodes in `redrawn` run in full at each step; the rest is a part of `whole`. */
function redrawnPart(
  whole: Objective<Image, Loss>,
  redrawn: ObjectiveNode[],
  wires: ObjectiveWire[],
): Objective<Image, unknown[]> {
  const needed = new Set(wires.map(({ node }) => node));
  for (const node of redrawn.toReversed())
    if (needed.has(node)) for (const wire of node.wires.values()) needed.add(wire.node);
  const own = redrawn.filter((node) => needed.has(node));
  if (own.length === 0) return whole.part(wires);
  const steadyWires = [...wires, ...own.flatMap((node) => [...node.wires.values()])].filter(
    ({ node }) => !own.includes(node),
  );
  const steady = whole.part(steadyWires);
  let scaled: { zoom: number; constants: Values[] } | undefined;
  const dispose = (): void => {
    release(scaled?.constants);
    scaled = undefined;
    steady.dispose();
  };
  return {
    evaluate(candidate, step) {
      const values = steady.evaluate(candidate, step);
      const outputs = new Map<ObjectiveNode, Values>();
      const valueOn = (wire: ObjectiveWire): unknown =>
        outputs.get(wire.node)?.[wire.port] ?? values[steadyWires.indexOf(wire)];
      for (const [index, node] of own.entries()) {
        const inputs = { ...(scaled?.constants[index] ?? node.constants) };
        for (const [name, wire] of node.wires) inputs[name] = valueOn(wire);
        outputs.set(node, node.run(inputs, step, scaled?.zoom ?? 1));
      }
      return wires.map(valueOn);
    },
    rescale(zoom, shrink) {
      dispose();
      steady.rescale(zoom, shrink);
      const shrunk = ({ constants }: ObjectiveNode): Values =>
        Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, shrink(value)]));
      if (zoom !== 1) scaled = { zoom, constants: retained(() => own.map(shrunk)) };
    },
    dispose,
    segmentAt: () => undefined,
    part: (others) => redrawnPart(whole, redrawn, others),
    assertFinite: (candidate, step) => whole.assertFinite(candidate, step),
    footprints: whole.footprints,
    changes: whole.changes,
    graph: () => whole.graph(),
    paramsOf: (id, step) => whole.paramsOf(id, step),
    override: (overrides) => whole.override(overrides),
  };
}

/** The loss with its triplets drawn at each step, which the caller disposes of; or itself, if it has none. */
export function withTripletsRedrawn(loss: Objective<Image, Loss>): Objective<Image, Loss> {
  const { nodes, result } = loss.graph();
  if (!nodes.some(isTriplet)) return loss;
  letDraw(nodes);
  const redrawn = new Set<ObjectiveNode>();
  for (const node of nodes)
    if (isTriplet(node) || [...node.wires.values()].some((wire) => redrawn.has(wire.node))) redrawn.add(node);
  const part = redrawnPart(loss, [...redrawn], [result]);
  return { ...part, evaluate: (candidate, step) => part.evaluate(candidate, step)[0] as Loss };
}
