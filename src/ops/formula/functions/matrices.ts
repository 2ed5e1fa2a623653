// Functions that make or take matrices, and those that rearrange channels. A matrix is [batch, rows, columns, 1].
import * as tf from '@tensorflow/tfjs-core';
import { covarianceMap, gramMap } from '../../features/statistics.ts';
import { randomDirections } from '../../losses/transport.ts';
import { channelOf, mixChannels, sumAlong } from '../../tensor/basics.ts';
import { positionCount, sumOverPositions } from '../../tensor/position-sums.ts';
import { linear } from '../../tensor/with-gradient.ts';
import { mixesChannels } from '../signatures.ts';
import { type Implementations, type Operand, real } from './implementation.ts';

type Map4 = tf.Tensor4D;

/** The exemplar's side is one picture, where the candidate's may be a batch. */
function inOneBatch(...maps: Map4[]): Map4[] {
  const batch = Math.max(...maps.map(({ shape }) => shape[0]));
  const repeated = (map: Map4): Map4 =>
    linear<Map4, Map4>(
      map,
      (one) => tf.tile(one, [batch, 1, 1, 1]),
      (dy) => tf.sum(dy, 0, true),
    );
  return maps.map((map) => (map.shape[0] === batch ? map : repeated(map)));
}

/** [batch, values / columns, columns] */
function asRows(map: Map4, columns: number): tf.Tensor3D {
  return tf.reshape(map, [map.shape[0], -1, columns]);
}

function crossGram(...maps: Map4[]): Map4 {
  const [x, y] = inOneBatch(...maps);
  const sum = sumOverPositions([x, y], (a, b) => tf.matMul(asRows(a, a.shape[3]), asRows(b, b.shape[3]), true));
  return tf.expandDims(tf.div(sum, positionCount(x)), 3);
}

function product(x: Operand, m: Operand): Map4 {
  const { height: rows, width: columns } = m.shape;
  const mixes = mixesChannels(x.shape, m.shape);
  if (mixes && m.map.shape[0] === 1) return mixChannels(x.map, tf.reshape(m.map, [rows, columns]));
  const [left, right] = inOneBatch(x.map, m.map);
  const [batch, height, width] = left.shape;
  const values = tf.matMul(asRows(left, rows), asRows(right, columns));
  return tf.reshape(values, mixes ? [batch, height, width, columns] : [batch, height, columns, 1]);
}

function identity(side: number): Map4 {
  const values = new Float32Array(side * side);
  for (let i = 0; i < side; i++) values[i * side + i] = 1;
  return tf.tensor4d(values, [1, side, side, 1]);
}

function channels(x: Map4, first: number, last: number | undefined): Map4 {
  if (last === undefined) return channelOf(x, first);
  const sizes = [first - 1, last - first + 1, x.shape[3] - last].filter((size) => size > 0);
  return tf.split<Map4>(x, sizes, 3)[first > 1 ? 1 : 0];
}

export const MATRICES = {
  '@': real(
    `(x, m):
    """Mixes a map's channels, or multiplies two matrices."""
    return (x.permute(0, 2, 3, 1) @ m).permute(0, 3, 1, 2) if x.shape[1] == m.shape[2] else x @ m`,
    (_, { maps: [x, m] }) => product(x, m),
  ),
  gram: real(
    `(x, y=None):
    y = x if y is None else y
    return (x.flatten(2) @ y.flatten(2).transpose(1, 2))[:, None] / x[0, 0].numel()`,
    (x, { maps }) => (maps.length === 1 ? gramMap(x) : crossGram(x, maps[1].map)),
  ),
  covariance: real('(x): return gram_of(centred(x))[:, None]', covarianceMap),
  directions: real(
    `(like, n, draws):
    values = draws.uniform(2 * like.shape[1] * round(n)).reshape(like.shape[1], -1, 2).sum(2) - 1
    return F.normalize(torch.tensor(values, dtype=torch.float32, device=like.device), dim=0)[None, None]`,
    (_, { maps: [{ shape }], numbers: [count], random }) =>
      tf.reshape(randomDirections(shape.channels, count, random()), [1, shape.channels, count, 1]),
  ),
  identity: real('(like): return torch.eye(like.shape[1], device=like.device)[None, None]', (_, { maps: [like] }) =>
    identity(like.shape.channels),
  ),
  transpose: real('(m): return m.transpose(2, 3)', (m) =>
    tf.expandDims(tf.transpose(asRows(m, m.shape[2]), [0, 2, 1]), 3),
  ),
  diag: real('(m): return m[:, 0].diagonal(dim1=1, dim2=2)[:, :, None, None]', (m) =>
    tf.reshape(sumAlong(tf.mul(m, identity(m.shape[1])), [1]), [m.shape[0], 1, 1, -1]),
  ),
  channel: real('(x, n, last=None): return x[:, round(n) - 1 : round(last or n)]', (x, { numbers }) =>
    channels(x, numbers[0], numbers.at(1)),
  ),
  concat: real(
    '(x, y): return torch.cat([z.expand(max(len(x), len(y)), -1, -1, -1) for z in (x, y)], 1)',
    (x, { maps: [, y] }) => tf.concat(inOneBatch(x, y.map), 3),
  ),
} satisfies Implementations;
