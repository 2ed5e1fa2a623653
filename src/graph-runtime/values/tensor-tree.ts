// A value on a wire is plain data with tensors, and sometimes typed arrays, at its leaves.
import * as tf from '@tensorflow/tfjs-core';

type Leaf = tf.Tensor | ArrayBufferView;

function isLeaf(value: unknown): value is Leaf {
  return value instanceof tf.Tensor || ArrayBuffer.isView(value);
}

export function mapLeaves<T>(value: T, change: (leaf: Leaf) => unknown): T {
  if (typeof value !== 'object' || value === null) return value;
  if (isLeaf(value)) return change(value) as T;
  if (Array.isArray(value)) return value.map((item: unknown) => mapLeaves(item, change)) as T;
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [name, mapLeaves(item as unknown, change)]),
  ) as T;
}

export function leavesOf(value: unknown): Leaf[] {
  const leaves: Leaf[] = [];
  mapLeaves(value, (leaf) => leaves.push(leaf));
  return leaves;
}

/** New handles on the same data, which no scope frees. Whoever retains a value releases it. */
export function retain<T>(value: T): T {
  return mapLeaves(value, (leaf) => (leaf instanceof tf.Tensor ? tf.keep(tf.clone(leaf)) : leaf));
}

export function release(value: unknown): void {
  for (const leaf of leavesOf(value)) if (leaf instanceof tf.Tensor) leaf.dispose();
}

/** Runs `compute`, retains its result and frees every other tensor that it made. */
export function retained<T>(compute: () => T): T {
  const results: T[] = [];
  tf.tidy(() => void results.push(retain(compute())));
  return results[0];
}

export function bytesOf(value: unknown): number {
  return leavesOf(value).reduce((sum, leaf) => sum + (leaf instanceof tf.Tensor ? leaf.size * 4 : leaf.byteLength), 0);
}

export async function isFinite(value: unknown): Promise<boolean> {
  for (const leaf of leavesOf(value)) {
    if (leaf instanceof tf.Tensor && !(await leaf.data<'float32'>()).every(Number.isFinite)) return false;
  }
  return true;
}
