import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { spectrumLoss, spectrumTargets } from '../../ops/losses/spectrum.ts';
import { papers } from '../catalog/papers.ts';
import { layers } from '../features/layer-choice.ts';
import { loss } from '../wire-types/loss.ts';
import { chosenPair, comparison, comparisonInPytorch, scaling } from './comparison.ts';

const PYTHON = `
class SpectrumLoss(SizedComparison):
    title = "Spectrum"

    def __init__(self, exemplar, scaling):
        super().__init__(exemplar)
        self.scaling = scaling

    def target(self, x, height, width):
        resized = centred(resize_keeping_spectrum(centred(x), self.exemplar.tiles, height, width))
        weight = 1 / (2 if self.scaling == "paper" else x.shape[1] * mean_variance(x))
        return torch.view_as_real(torch.fft.fft2(resized)), channel_means(x), weight / (height * width)

    def error(self, x, tiles, spectrum, mean, weight):
        spectrum = torch.view_as_complex(spectrum)
        # One phase for each frequency, shared by the channels. Where all are equally near, it is the exemplar's.
        phase = (torch.fft.fft2(x.detach()) * spectrum.conj()).sum(1, keepdim=True) + 1e-14
        return weight * (x - torch.fft.ifft2(spectrum * phase.sgn()).real - mean) ** 2`;

export default defineNode({
  id: 'spectrum-loss',
  version: 1,
  title: 'Spectrum loss',
  summary: "Matches the strength of every frequency, which keeps a regular pattern's spacing.",
  help: "It is the distance to the nearest picture p that has the exemplar's spectrum. It is usually wired to the pictures themselves. For a smaller candidate the exemplar is cropped; for a larger one it is faded into its mean.",
  formula: String.raw`\operatorname{mean} (x - p)^2, \quad \hat p = \hat e\, \frac{\hat x \cdot \bar{\hat e}}{\lvert \hat x \cdot \bar{\hat e} \rvert}`,
  source: papers.liu2016,
  departures:
    'The jumps across the borders of an exemplar that does not tile are taken out first, or they would be drawn as streaks.',
  inputs: comparison(),
  params: { layers: layers('exemplar'), scaling: scaling("divides by the exemplar's variance") },
  outputs: { loss: loss() },
  differentiable: true,
  run(inputs, { layers, scaling }, context) {
    const { candidate, exemplar } = chosenPair(inputs, layers, context);
    return {
      loss: spectrumLoss(
        candidate,
        context.once(() => spectrumTargets(exemplar, candidate, scaling)),
      ),
    };
  },
  pytorch: (inputs, params, py) => comparisonInPytorch(PYTHON, inputs, params, py),
});
