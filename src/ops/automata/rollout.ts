// Backpropagation through time.
import type { Tensor4D } from '@tensorflow/tfjs-core';
import type { Updater } from './updaters.ts';

/** Above this many bytes of states, a rollout keeps only checkpoints and recomputes the rest in the backward pass. */
const STATE_BUDGET = 128e6;

export function spacingFor(updates: number, stateBytes: number): number {
  return updates * stateBytes <= STATE_BUDGET ? 1 : Math.ceil(Math.sqrt(updates));
}

export function statesHeld(updates: number, interval: number): number {
  return Math.ceil(updates / interval) + interval + 2;
}

/**
 * Runs one update per mask, gets the gradient of the final state from `gradientAt`, and backpropagates it. Parameter
 * gradients accumulate in the updater. Returns the final state and the gradient of the initial state.
 */
export function backpropagate(
  updater: Updater,
  start: Tensor4D,
  masks: Uint8Array[],
  interval: number,
  gradientAt: (cells: Tensor4D) => Tensor4D,
): { end: Tensor4D; gradient: Tensor4D } {
  const states = new Map([[0, start]]);
  const stateAt = (time: number, keeps: (time: number) => boolean): Tensor4D => {
    let known = time;
    while (!states.has(known)) known--;
    for (; known < time; known++) {
      const cells = states.get(known) as Tensor4D;
      states.set(known + 1, updater.forward(cells, masks[known]));
      if (!keeps(known) && states.delete(known)) cells.dispose();
    }
    return states.get(time) as Tensor4D;
  };
  const end = stateAt(masks.length, (time) => time % interval === 0);
  let gradient = gradientAt(end);
  for (let time = masks.length - 1; time >= 0; time--) {
    const cells = stateAt(time, () => true);
    const dNext = gradient;
    gradient = updater.backward(cells, masks[time], dNext);
    dNext.dispose();
    if (time > 0) cells.dispose();
  }
  return { end, gradient };
}
