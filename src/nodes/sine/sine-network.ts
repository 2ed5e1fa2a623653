import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { choice, seed, text } from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import { parseNumbers } from '../../ops/numbers-text.ts';
import { Random } from '../../ops/random.ts';
import { countOfNumbers, MAX_HIDDEN, randomNumbers } from '../../ops/sine/network.ts';
import { papers } from '../catalog/papers.ts';
import { model } from '../wire-types/model/index.ts';

export default defineNode({
  id: 'sine-network',
  version: 1,
  title: 'Sine network',
  summary: "A tiny network from a pixel's coordinates to its grey: a whole texture in a few numbers.",
  help: 'Each unit of the first layer is a plane wave, and later units bend their sums. The numbers start random within ±1, unless you paste those of a texture that you kept.',
  formula: String.raw`z = \sin\left(\tfrac12 \left(\textstyle\sum_i w_i x_i - \theta\right)\right)`,
  source: papers.wu2000,
  departures: 'The forms of the two modulated activations are our own.',
  inputs: {},
  params: {
    hidden: text({
      label: 'Hidden layers',
      help: 'The units in each, such as 5, or 7, or 5 4. With 5 the network is 21 numbers.',
      default: '5',
      maxLength: 40,
    }),
    activation: choice({
      label: 'Activation',
      help: 'Each gives another family of textures. The modulated ones are sin u (2 + cos ½u) / 3 and sin(u + 1.5 sin ½u).',
      options: {
        sine: 'Sine',
        cosine: 'Cosine',
        'amplitude-modulated': 'Amplitude-modulated',
        'frequency-modulated': 'Frequency-modulated',
      },
      default: 'sine',
      main: true,
    }),
    seed: { ...seed(), when: { numbers: [''] } },
    numbers: text({
      label: 'Numbers',
      help: 'Restores a texture from the numbers that the viewer shows: for each unit its weights, then θ.',
      default: '',
      maxLength: 250_000,
    }),
  },
  outputs: { model: model('Network', 'sine') },
  run(_, params) {
    const [hidden, given] = [params.hidden, params.numbers].map(parseNumbers);
    const fits = (units: number): boolean => Number.isInteger(units) && units >= 1 && units <= MAX_HIDDEN.units;
    if (hidden.length === 0 || hidden.length > MAX_HIDDEN.layers || !hidden.every(fits))
      throw new InputError(
        `Give 1 to ${MAX_HIDDEN.layers} hidden layers of 1 to ${MAX_HIDDEN.units} units, such as 5 4.`,
      );
    const count = countOfNumbers(hidden);
    if (given.length > 0 && given.length !== count)
      throw new InputError(`A [${hidden.join(', ')}] network is ${count} numbers, not ${given.length}.`);
    const numbers = given.length > 0 ? Float32Array.from(given) : randomNumbers(hidden, Random.seeded(params.seed));
    return { model: { kind: 'sine' as const, hidden, activation: params.activation, numbers } };
  },
});
