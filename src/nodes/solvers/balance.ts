// Balancing of a Combine's terms by their gradients. A solver measures each term alone, and then runs the loss with
// each weight multiplied by the first term's gradient norm over the term's own.
import * as tf from '@tensorflow/tfjs-core';
import type { Objective, ObjectiveNode, ParamOverrides, Params } from '../../graph-runtime/node-api/objective.ts';
import { measure } from '../../ops/optimizers/measured.ts';
import { lengthOf } from '../../ops/optimizers/parameter-adam.ts';
import type { Balance, Image, Loss } from '../../ops/values.ts';

type LossFunction = Objective<Image, Loss>;

/** A loss at one picture. `norm` is the length of its gradient, which has `size` entries. */
export interface GradientNorm {
  loss: number;
  norm: number;
  size: number;
}

/**
 * |loss| / norm estimates how far the picture is from a term's minimum. Below this, as an RMS change of the pixels, the
 * gradient is rounding error, and dividing by it would give the term a weight of millions.
 */
export const AT_MINIMUM = 1e-6;

function hasGradient({ loss, norm, size }: GradientNorm): boolean {
  return norm > 0 && Number.isFinite(norm + loss) && Math.abs(loss) >= AT_MINIMUM * norm * Math.sqrt(size);
}

export async function gradientNorm(loss: LossFunction, picture: () => Image, step: number): Promise<GradientNorm> {
  const tensors = tf.tidy(() => {
    const { pixels, tiles } = picture();
    const { values, gradient } = measure((x) => loss.evaluate({ pixels: x, tiles }, step), pixels);
    return [values, gradient];
  });
  const [values, gradient] = await Promise.all(tensors.map((tensor) => tensor.data<'float32'>())).finally(() =>
    tf.dispose(tensors),
  );
  return { loss: values[0], norm: lengthOf(gradient), size: gradient.length };
}

function rowsOf(params: Params): number[] {
  return Object.keys(params).flatMap((name) => (/^weight\d+$/.test(name) ? Number(name.slice('weight'.length)) : []));
}

/** The Combines that balance at this step, each after those that it contains. */
export function balancing(loss: LossFunction, step: number): ObjectiveNode[] {
  return loss.graph().nodes.filter(({ id, spec }) => spec.id === 'combine' && loss.paramsOf(id, step)?.balance);
}

function weighted(params: Params, { factors }: Balance[number]): Params {
  if (!params.balance) return params;
  const weights = factors.map(({ row, factor }) => [`weight${row}`, Number(params[`weight${row}`]) * factor] as const);
  return { ...params, ...Object.fromEntries(weights) };
}

function overridesFor(balance: Balance): ParamOverrides {
  return new Map(balance.map((entry) => [entry.node, (params): Params => weighted(params, entry)]));
}

export function applyBalance(loss: LossFunction, balance: Balance): void {
  loss.override(overridesFor(balance));
}

/** Makes one row the whole sum, with a weight of 1. */
function alone(row: number): (params: Params) => Params {
  return (params) => ({
    ...params,
    ...Object.fromEntries(rowsOf(params).map((other) => [`solo${other}`, other === row])),
    [`weight${row}`]: 1,
  });
}

/** The Combines from the loss's last node down to `target`, each with its row that leads on. */
function pathTo(loss: LossFunction, target: ObjectiveNode): [id: string, row: number][] {
  const paths = new Map<ObjectiveNode, [string, number][]>([[loss.graph().result.node, []]]);
  for (const [node, path] of paths)
    for (const [input, wire] of node.wires) {
      const row = node.spec.id === 'combine' ? Number(input.slice('term'.length)) : undefined;
      if (!paths.has(wire.node)) paths.set(wire.node, row ? [...path, [node.id, row]] : path);
    }
  return paths.get(target) ?? [];
}

/**
 * `known`, with the factors of the balancing Combines that it lacks, and applied to the loss. `normOf` evaluates the loss
 * as it then is, once for each term. Muted terms are measured too, so a Combine's own weights never change its factors.
 */
export async function completeBalance(
  loss: LossFunction,
  step: number,
  known: Balance,
  normOf: () => Promise<GradientNorm>,
): Promise<Balance> {
  const balance = [...known];
  for (const node of balancing(loss, step).filter(({ id }) => !known.some((entry) => entry.node === id))) {
    const norms: { row: number; norm: number }[] = [];
    for (const row of rowsOf(loss.paramsOf(node.id, step) ?? {})) {
      const path = [...pathTo(loss, node), [node.id, row] as const].map(([id, own]) => [id, alone(own)] as const);
      loss.override(new Map([...overridesFor(balance), ...path]));
      const measured = await normOf();
      if (hasGradient(measured)) norms.push({ row, norm: measured.norm });
    }
    balance.push({ node: node.id, factors: norms.map(({ row, norm }) => ({ row, factor: norms[0].norm / norm })) });
    applyBalance(loss, balance);
  }
  return balance;
}

/** For each Combine that balances at this step, a line with the weights in use. */
export function describeBalance(loss: LossFunction, step: number, balance: Balance): string[] {
  return balancing(loss, step).flatMap(({ id, wires }) => {
    const entry = balance.find(({ node }) => node === id);
    if (!entry) return [];
    const params = weighted(loss.paramsOf(id, step) ?? {}, entry);
    const rows = rowsOf(params);
    const anySolo = rows.some((row) => params[`solo${row}`]);
    const weights = rows.map((row) => {
      const name = wires.get(`term${row}`)?.node.id ?? `term${row}`;
      const remarks = [
        ...((anySolo ? !params[`solo${row}`] : params[`mute${row}`]) ? ['muted'] : []),
        ...(entry.factors.some((other) => other.row === row) ? [] : ['no gradient at the start, so as set']),
      ];
      const weight = Number(Number(params[`weight${row}`]).toPrecision(3));
      return `${name} ${weight}${remarks.length > 0 ? ` (${remarks.join('; ')})` : ''}`;
    });
    return `Balanced weights of ${id}: ${weights.join(', ')}.`;
  });
}
