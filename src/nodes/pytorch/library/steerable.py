def to_spectrum(x):
    """Divided by its area, so that cropping it leaves the picture's values as they are."""
    return torch.fft.fft2(x, norm="forward")


def from_spectrum(spectrum):
    return torch.fft.ifft2(spectrum, norm="forward")


def frequencies_of(length):
    return (np.arange(length) + length // 2) % length - length // 2


def fitting_scales(wanted, side, least):
    """The most scales that leave the low residual at least `least` pixels a side."""
    scales = sum(math.ceil(side / 2**scale) >= least for scale in range(1, wanted + 1))
    if scales == 0:
        raise InputError(f"A steerable pyramid needs pictures of at least {2 * least - 1} px a side, and one has {side}.")
    return scales


SteerableMasks = namedtuple("SteerableMasks", "high low bands analytic")


@functools.lru_cache(maxsize=32)
def steerable_masks(height, width, level, orientations, dtype, device):
    """They are laid out by the frequencies of the full picture, which makes every crop of a spectrum exact."""

    def high_pass(radius):
        return np.where(radius <= 0.5, 0, np.cos(np.pi / 2 * np.log2(radius.clip(0.5, 1))))

    v, u = (frequencies_of(math.ceil(side / 2**level)) * 2 ** (level + 1) / side for side in (height, width))
    radius, order = np.hypot(u, v[:, None]), orientations - 1
    high = high_pass(radius)
    low = np.sqrt(1 - high**2)
    angles = np.pi * np.arange(orientations)[:, None, None] / orientations
    cosine = (u * np.cos(angles) + v[:, None] * np.sin(angles)) / radius.clip(1e-30)
    alpha = 2**order * math.factorial(order) / math.sqrt(orientations * math.factorial(2 * order))
    bands = alpha * low * high_pass(2 * radius) * cosine**order
    analytic = bands * np.where(abs(cosine) < 1e-9, 1, 1 + np.sign(cosine))
    return SteerableMasks(*(torch.tensor(mask, dtype=dtype, device=device) for mask in (high, low, bands, analytic)))


class SteerableFilters:
    """The filters for maps like `x`. Each takes or gives a spectrum at the size of its level."""

    def __init__(self, x, orientations):
        self.size, self.orientations, self.dtype, self.device = x.shape[2:], orientations, x.dtype, x.device

    def masks(self, level):
        return steerable_masks(*self.size, level, self.orientations, self.dtype, self.device)

    def low_frequencies(self, level):
        """The rows and the columns of a level's spectrum that the next level keeps."""
        lengths = [math.ceil(side / 2**level) for side in self.size]
        return [torch.tensor(frequencies_of(math.ceil(n / 2)) % n, device=self.device) for n in lengths]

    def levels(self, x, scales):
        """The spectrum cropped to each level from 0 to `scales`, and not yet filtered."""
        levels = [to_spectrum(x)]
        for level in range(scales):
            rows, columns = self.low_frequencies(level)
            levels.append(levels[-1].index_select(2, rows).index_select(3, columns))
        return levels

    def enlarged(self, coarser, level):
        rows, columns = self.low_frequencies(level)
        spectrum = coarser.new_zeros(*coarser.shape[:2], *self.masks(level).low.shape)
        spectrum[:, :, rows[:, None], columns] = coarser
        return spectrum

    def split(self, spectrum, level, analytic):
        """Each channel becomes one for each orientation."""
        masks = self.masks(level)
        turned = spectrum[:, :, None] * (-1j) ** (self.orientations - 1)
        return (turned * (masks.analytic if analytic else masks.bands)).flatten(1, 2)

    def joined(self, bands, level):
        apart = bands.reshape(len(bands), -1, self.orientations, *bands.shape[2:])
        return (apart * self.masks(level).bands).sum(2) * 1j ** (self.orientations - 1)


def collapse_steerable(pyramid):
    high, *bands, low = pyramid.layers.values()
    if pyramid.kind == "complex-steerable":
        bands = [band.chunk(2, 1)[0] for band in bands]
    filters = SteerableFilters(high, bands[0].shape[1] // high.shape[1])
    spectrum = to_spectrum(low) * filters.masks(len(bands)).low
    for level in reversed(range(len(bands))):
        spectrum = filters.enlarged(spectrum, level) + filters.joined(to_spectrum(bands[level]), level)
    return from_spectrum(spectrum + to_spectrum(high) * filters.masks(0).high).real
