import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { choice } from '../../graph-runtime/node-api/params.ts';
import { spectrumMap, statisticOf } from '../../ops/features/statistics.ts';
import { chosen, chosenInPytorch, layers } from '../features/layer-choice.ts';
import { features } from '../wire-types/features.ts';

const PYTHON = `
def power_spectra(features, form):
    def measure(x):
        power = torch.fft.fftshift(power_of(centred(x)), (2, 3)) / (x.shape[2] * x.shape[3])
        return power if form == "power" else (power + 1e-12).sqrt()

    return statistic_of(features, "spectrum", measure)`;

export default defineNode({
  id: 'power-spectrum',
  version: 1,
  title: 'Power spectrum',
  summary: 'The strength of each frequency in each channel.',
  help: 'Low frequencies are in the middle of its picture, and a regular pattern shows as bright dots. The mean is left out. It has the size of the image.',
  formula: String.raw`P = \lvert \operatorname{DFT}(f - \mu) \rvert^2 / M`,
  inputs: { features: features() },
  params: {
    form: choice({
      label: 'Form',
      help: 'Amplitude is the square root of power. In a distance it gives faint frequencies more say.',
      options: { power: 'Power', amplitude: 'Amplitude' },
      default: 'power',
    }),
    layers: layers('features'),
  },
  outputs: { features: features('Statistic') },
  differentiable: true,
  run: ({ features }, { form, layers }, context) => ({
    features: statisticOf(chosen(features, layers, context), 'spectrum', (map) => spectrumMap(map, form)),
  }),
  pytorch: ({ features }, { layers, ...params }, py) =>
    py.call(py.define(PYTHON), [chosenInPytorch(features, 'features', layers, py)], params),
});
