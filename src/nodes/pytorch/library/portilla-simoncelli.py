def colour_axes(x):
    """[3, components]: the principal components of the colours that vary, each scaled to the first one's variance."""
    values, vectors = np.linalg.eigh(gram_of(centred(x.double()))[0].numpy())
    kept = [(value, vector) for value, vector in zip(values[::-1], vectors.T[::-1]) if value > 3e-6]
    kept = kept or [(1, np.full(3, 3**-0.5))]
    axes = [vector * math.copysign(math.sqrt(kept[0][0] / value / 3), vector.sum()) for value, vector in kept]
    return torch.tensor(np.array(axes).T, dtype=x.dtype)


# `scales()` gives the usual size of each entry of `value`, and the sensitivity: about the squared norm of its gradient
# with respect to the pixels, times their number.
TextureStatistic = namedtuple("TextureStatistic", "family value scales")


def texture_statistics(rgb, axes, families, scales, orientations, window, high_shape):
    """A signal here is a map of zero mean with `gains`, the squared gain from the RGB pixels to each of its channels."""
    found = []

    def add(family, value, scales):
        found.append(TextureStatistic(family, value, scales))

    def energy(x):
        return channel_means(x * x)

    def floored(x, gains):
        return energy(x) + 1e-6 * gains

    def add_mean(family, x, gains, unit):
        add(family, channel_means(x), lambda: (unit(), gains))

    def add_variance(x, gains):
        add("marginal", energy(x), lambda: (energy(x), 4 * gains * floored(x, gains)))

    def add_shape(x, gains, floor):
        variance = energy(x) + floor
        kurtosis = (energy(x * x) + 3 * floor**2) / variance**2
        add("marginal", channel_means(x**3) / variance**1.5, lambda: (x.new_ones(()), 6 * kurtosis * gains / variance))
        add("marginal", kurtosis, lambda: (kurtosis, 32 / 3 * kurtosis**2 * gains / variance))

    def add_pixels(x, gains):
        add_mean("marginal", x, gains, lambda: channel_variances(x).sqrt())
        add_variance(centred(x), gains)
        add_shape(centred(x), gains, 1e-10)

    def add_autocovariance(family, x, gains):
        value = autocorrelation_of(x, True, (window // 2, window // 2))
        add(family, value, lambda: (energy(x), max(4, window**2) * gains * floored(x, gains)))

    def add_products(family, x, gains, other=None, other_gains=None):
        y, y_gains, times = (x, gains, 2) if other is None else (other, other_gains, 1)

        def outer(a, b):
            return a.reshape(-1, 1) * b.reshape(1, -1)

        def scales():
            sensitivity = outer(gains, floored(y, y_gains)) + outer(floored(x, gains), y_gains)
            return outer(energy(x), energy(y)).sqrt(), times * sensitivity

        add(family, x.flatten(2) @ y.flatten(2).transpose(1, 2) / (x.shape[2] * x.shape[3]), scales)

    def magnitude(z):
        return (z.real**2 + z.imag**2 + 1e-14).sqrt()

    x, gains = mix_channels(rgb, axes), axes.square().sum(0)[:, None, None]
    has_colour, band_gains = x.shape[1] > 1, gains.repeat_interleave(orientations, 0)
    filters = SteerableFilters(x, orientations)
    levels, floor = filters.levels(centred(x), scales), 1e-5 * channel_variances(x) + 1e-10

    add_pixels(x, gains)
    if has_colour:
        add_pixels(rgb, rgb.new_ones(3, 1, 1))
        add_products("marginal", centred(x), gains)
    high = from_spectrum(levels[0] * filters.masks(0).high).real
    add_variance(high, gains)
    if high_shape:
        add_shape(high, gains, floor)

    for level, spectrum in enumerate(levels):
        lowpass = from_spectrum(spectrum * filters.masks(level).low ** 2).real
        add_shape(lowpass, gains, floor)
        add_autocovariance("coefficient", lowpass, gains)
    if has_colour:
        add_products("coefficient", lowpass, gains)

    spectra = [filters.split(levels[level], level, True) for level in range(scales)]
    for level, spectrum in enumerate(spectra):
        band = from_spectrum(spectrum)
        strength = magnitude(band)
        if has_colour:
            add_products("coefficient", band.real, band_gains)
        add_mean("magnitude", strength, band_gains, functools.partial(channel_means, strength))
        add_autocovariance("magnitude", centred(strength), band_gains)
        add_products("magnitude", centred(strength), band_gains)
        if level + 1 < scales:
            parent = from_spectrum(filters.enlarged(spectra[level + 1], level))
            twice = parent * parent / magnitude(parent)
            add_products("phase", band.real, band_gains, torch.cat([twice.real, twice.imag], 1), band_gains.repeat(2, 1, 1))
            add_products("magnitude", centred(strength), band_gains, centred(magnitude(parent)), band_gains)
    return [statistic for statistic in found if statistic.family in families]


class PortillaSimoncelliLoss(LossModule):
    """`scaling` is "paper", "relative" or "balanced". The targets depend on the scales that both pictures have room for."""

    # Each family's title, and its weights under relative and under balanced scaling.
    FAMILIES = {
        "marginal": ("Marginals", 1, 0.25),
        "coefficient": ("Coefficient correlation", 2, 0.25),
        "magnitude": ("Magnitude correlation", 6, 0.25),
        "phase": ("Cross-scale phase", 40, 0.5),
    }

    def __init__(self, exemplar, families, scales, orientations, window, scaling):
        super().__init__()
        self.exemplar, self.axes, self.targets = as_rgb(exemplar.pixels), colour_axes(as_rgb(exemplar.pixels)), {}
        self.families, self.scales, self.orientations, self.window = families, scales, orientations, window
        self.scaling = scaling

    def measure(self, x, scales):
        balanced = self.scaling == "balanced"
        return texture_statistics(x, self.axes, self.families, scales, self.orientations, self.window, balanced)

    def weights_of(self, statistic, peers):
        _, relative, balanced = self.FAMILIES[statistic.family]
        unit, sensitivity = statistic.scales()
        if self.scaling == "balanced":
            return balanced / (sensitivity * 3 * mean_variance(self.exemplar).sum())
        if self.scaling == "relative":
            return relative / (peers * statistic.value.numel()) / (unit + 0.1 * unit.mean() + 1e-5) ** 2
        return 1

    def forward(self, candidate):
        x = as_rgb(candidate.pixels)
        scales = fitting_scales(self.scales, min(*x.shape[2:], *self.exemplar.shape[2:]), max(self.window, 3))
        if scales not in self.targets:
            wanted = self.measure(self.exemplar, scales)
            if not wanted:
                raise InputError("No statistic is left. Switch a family on; that of phase needs two scales.")
            families = [each.family for each in wanted]
            self.targets[scales] = [(each.value, self.weights_of(each, families.count(each.family))) for each in wanted]
        errors = {title: [] for title, _, _ in self.FAMILIES.values()}
        for statistic, (value, weights) in zip(self.measure(x, scales), self.targets[scales]):
            errors[self.FAMILIES[statistic.family][0]].append((weights * (statistic.value - value) ** 2).sum())
        return Loss("Portilla\u2013Simoncelli", {title: sum(each) / len(x) for title, each in errors.items() if each})
