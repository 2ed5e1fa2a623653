// Losses to start from. In each, x is the candidate's side and y the exemplar's.

export interface Example {
  title: string;
  text: string;
}

function example(title: string, ...lines: string[]): Example {
  return { title, text: lines.join('\n') };
}

export const EXAMPLES = {
  moments: example(
    'Mean and deviation',
    "# Each channel's mean and deviation",
    'means: mean((mean(x, positions) - mean(y, positions))^2)',
    'deviations: mean((std(x, positions) - std(y, positions))^2)',
  ),
  gram: example(
    'Gram',
    '# Which features occur together (Gatys et al. 2015)',
    'target = gram(y)',
    'gram: sum((gram(x) - target)^2) / sum(target^2)',
  ),
  'sliced-wasserstein': example(
    'Sliced Wasserstein',
    '# Sorted random projections (Heitz et al. 2021). Use Adam.',
    'v = var(y, positions)',
    'scale = sqrt(v + 0.05 * mean(v) + 1e-6)',
    'D = directions(y, 32)',
    'target = quantiles(y / scale @ D, count(x, positions))',
    'sliced: mean((sort(x / scale @ D) - target)^2)',
  ),
  spectrum: example(
    'Spectrum',
    "# Distance to the nearest map with y's spectrum (Liu et al. 2016)",
    'Y = fft(periodic(y, x))',
    'turn = phase(sum(fft(x) * conj(Y), channels))',
    'nearest = stop(ifft(Y * turn)) + mean(y, positions)',
    'spectrum: mean((x - nearest)^2) / (mean(var(y, positions)) + 1e-6)',
  ),
  'shifted-gram': example(
    'Shifted Gram',
    '# Which features occur side by side',
    'G = gram(y, shift(y, 4, 0))',
    'H = gram(y, shift(y, 0, 4))',
    'across: sum((gram(x, shift(x, 4, 0)) - G)^2) / sum(G^2)',
    'down: sum((gram(x, shift(x, 0, 4)) - H)^2) / sum(H^2)',
  ),
  histogram: example(
    'Histogram',
    "# Each channel's distribution (Risser et al. 2017)",
    'histogram: mean((x - match(x, y))^2) / mean(var(y, positions))',
  ),
} satisfies Record<string, Example>;
