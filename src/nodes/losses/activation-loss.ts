import { constant, defineNode, optional, pointwise } from '../../graph-runtime/node-api/define.ts';
import { integer } from '../../graph-runtime/node-api/params.ts';
import { activationLoss, typicalResponses } from '../../ops/losses/activation.ts';
import { papers } from '../catalog/papers.ts';
import { chosen, chosenInPytorch, layers } from '../features/layer-choice.ts';
import { features } from '../wire-types/features.ts';
import { loss } from '../wire-types/loss.ts';
import { chosenPair } from './comparison.ts';

const UNITS = `
def typical_responses(features):
    return {name: (x.square().mean() + FLOOR).sqrt() for name, x in features.layers.items()}`;

const PYTHON = `
def activation_loss(features, units=None, *, channel):
    """Channels count from 1, and start again after the last; 0 takes the mean of all."""
    if units and list(units) != list(features.layers):
        raise InputError("The features and the reference have different layers. Choose the same on both.")

    def response(name, x):
        chosen = channel_of(x, (channel - 1) % x.shape[1] + 1) if channel else x
        return -chosen.mean((1, 2, 3)) / (units[name] if units else 1)

    return per_layer("Activation", features, response)`;

export default defineNode({
  id: 'activation-loss',
  version: 1,
  title: 'Activation loss',
  summary: 'Rewards a strong response of one channel, which makes a texture with no exemplar.',
  help: "The picture shows what that channel looks for. A channel that is silent after its ReLU has no gradient, so take one of GoogLeNet's layers that end in _pre. Wire the features of any picture, such as noise, to Reference, and the loss is measured in their typical size, so that weights suit any layer or network.",
  formula: String.raw`-\overline{F_c} \,/\, \mathrm{rms}(F^{\mathrm{ref}})`,
  source: papers.olah2017,
  departures: "The paper's loss is minus the mean response, as here without a reference.",
  inputs: { features: features(), reference: optional(constant(features('Reference'))) },
  params: {
    channel: integer({
      label: 'Channel',
      help: 'They count from 1. With 0, the mean of all.',
      default: 1,
      min: 0,
      max: 4096,
      slider: [0, 512],
      main: true,
    }),
    layers: layers('features'),
  },
  outputs: { loss: loss() },
  differentiable: true,
  locality: pointwise,
  run({ features, reference }, { channel, layers }, context) {
    for (const { name, map } of chosen(features, layers, context).layers) {
      const count = map.shape[3];
      if (channel > count)
        context.note(`${name} has ${count} channels, so ${channel} counts round to ${((channel - 1) % count) + 1}.`);
    }
    if (!reference) return { loss: activationLoss(chosen(features, layers, context), channel) };
    const { candidate, exemplar } = chosenPair({ candidate: features, exemplar: reference }, layers, context);
    return {
      loss: activationLoss(
        candidate,
        channel,
        context.once(() => typicalResponses(exemplar)),
      ),
    };
  },
  pytorch({ features, reference }, { channel, layers }, py) {
    const units =
      reference && py.once(py.call(py.define(UNITS), [chosenInPytorch(reference, 'reference', layers, py)]));
    return py.call(py.define(PYTHON), [chosenInPytorch(features, 'features', layers, py), units], { channel });
  },
});
