// The loss and gradient of whole graphs on the active backend, for comparing backends.
import * as tf from '@tensorflow/tfjs-core';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { evaluate } from '../../src/graph-runtime/evaluation/evaluate.ts';
import { makePlan } from '../../src/graph-runtime/evaluation/plan.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import * as automata from '../../src/ops/automata/model.ts';
import { startTraining, trainingStep } from '../../src/ops/automata/training.ts';
import { totalOf } from '../../src/ops/losses/common.ts';
import { Random } from '../../src/ops/random.ts';
import { valueAndGradient } from '../../src/ops/tensor/with-gradient.ts';

/** One training step of a small automaton with learned filters. Adam's first moment is the normalised gradient. */
async function automatonCase() {
  const perception = { ...automata.DEFAULT_PERCEPTION, method: 'learned' };
  const blank = automata.untrained(
    { channels: 5, layers: 2, units: 8 },
    perception,
    automata.DEFAULT_RULE,
    Random.seeded(1),
  );
  const parameters = automata.parametersOf(blank);
  const automaton = automata.withParameters(
    blank,
    parameters.with(
      -1,
      parameters.at(-1).map((_, i) => Math.sin(i)),
    ),
  );
  const options = { size: 5, pool: 2, batch: 2, fewestUpdates: 3, mostUpdates: 3, reseed: 1, overflow: 1, seed: 1 };
  const lossAt = (pixels) => ({ terms: [{ name: '', value: tf.mean(tf.square(pixels)) }] });
  const { loss, next } = await trainingStep(startTraining(automaton), options, 0.001, lossAt);
  return { backend: tf.getBackend(), loss, gradient: next.moments.first.flatMap((values) => [...values]) };
}

/** In each document, the Optimizer is replaced by one evaluation at its start. */
export async function gradients(host, documents) {
  const cases = [];
  const optimizer = registry.get('optimizer');
  const probe = {
    ...optimizer,
    outputs: { image: optimizer.outputs.image },
    async run({ start, loss }, { tile }) {
      const { value, gradient } = valueAndGradient(
        (pixels) => totalOf(loss.evaluate({ pixels, tiles: tile }, 0)),
        start.pixels,
      );
      cases.push({ backend: tf.getBackend(), loss: (await value.data())[0], gradient: [...(await gradient.data())] });
      return { image: start };
    },
  };
  for (const document of documents) {
    const plan = await makePlan(document, new Map([...registry, ['optimizer', probe]]), host);
    const statuses = await evaluate(plan, { host, cache: new Cache(), backend: '' }, { targets: ['result'] });
    for (const [id, { failure }] of statuses) if (failure) throw new Error(`${id}: ${failure.message}`);
  }
  return [...cases, await automatonCase()];
}
