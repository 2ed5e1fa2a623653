class InputError(ValueError):
    """An argument or a file cannot be used. The message is one line."""


# `pixels` is [N, C, H, W]. `tiles` is True, False, "x" or "y": the axes along which the picture tiles.
# `maps` gives the channel count of each named map, if the picture has more than its colour.
Image = namedtuple("Image", "pixels tiles maps", defaults=(False, None))


# `layers` is a dict of [N, C, H, W] maps. `kind` names the pyramid or the statistic that they are, if any.
Features = namedtuple("Features", "layers tiles kind", defaults=(False, None))


# `terms` is a dict of scalars. The loss is the sum of those whose names are not in `muted`.
Loss = namedtuple("Loss", "title terms muted", defaults=((),))


# Keeps a relative loss finite on a flat exemplar.
FLOOR = 1e-10


class LossModule(nn.Module):
    """A module whose plain attributes follow `.to()` too, with all tensors in their lists, tuples and dicts."""

    def _apply(self, fn, *args, **kwargs):
        def moved(value):
            if isinstance(value, torch.Tensor):
                return fn(value)
            if isinstance(value, dict):
                return {key: moved(item) for key, item in value.items()}
            if isinstance(value, (list, tuple)):
                return getattr(value, "_make", type(value))(map(moved, value))
            return value

        vars(self).update({name: moved(value) for name, value in vars(self).items() if name[0] != "_"})
        return super()._apply(fn, *args, **kwargs)


class Log:
    """The command holds its lines back until a step has worked, so that bad input ends with one line alone."""

    lines, held = [], False


def say(text):
    Log.lines.append(text)
    while Log.lines and not Log.held:
        print(Log.lines.pop(0), file=sys.stderr, flush=True)


@functools.lru_cache(maxsize=None)
def say_once(text):
    say(text)


def as_candidate(pixels, tile):
    if pixels.dim() != 4 or pixels.shape[1] != 3 or not pixels.is_floating_point():
        raise InputError(f"The candidate must be [N, 3, H, W] floats, not {list(pixels.shape)} of {pixels.dtype}.")
    return Image(pixels, tile)


def as_features(image):
    return Features({"pixels": image.pixels}, image.tiles)


def as_rgb(x):
    return x.expand(-1, 3, -1, -1) if x.shape[1] == 1 else x


def as_grey(x):
    return x if x.shape[1] == 1 else 0.299 * x[:, 0:1] + 0.587 * x[:, 1:2] + 0.114 * x[:, 2:3]


def mix_channels(x, matrix):
    """`matrix` is [channels, outputs]."""
    return torch.einsum("nchw,co->nohw", x, torch.as_tensor(matrix, dtype=x.dtype, device=x.device))


def channel_of(x, channel):
    """Channels count from 1."""
    if not 1 <= channel <= x.shape[1]:
        raise InputError(f"There is no channel {channel}: they go from 1 to {x.shape[1]}.")
    return x[:, channel - 1 : channel]


def tiles_along(tiles):
    """Whether a picture tiles down, and whether across."""
    return tiles in (True, "y"), tiles in (True, "x")


def common_tiling(*tilings):
    down, across = map(all, zip(*map(tiles_along, tilings)))
    return down if down == across else "y" if down else "x"


def require_side(what, x, least):
    height, width = x.shape[2:]
    if min(height, width) < least:
        raise InputError(f"{what} of at least {least} px a side, and this one is {width}x{height}.")


def map_layers(features, change):
    return features._replace(layers={name: change(x) for name, x in features.layers.items()})


def choose_layers(features, names):
    """A name also stands for that layer on every level of a pyramid."""
    for name in names:
        if not any(name in (own, own.split("@")[0]) for own in features.layers):
            raise InputError(f"There is no layer {name!r}, only {', '.join(features.layers)}.")
    layers = {own: x for own, x in features.layers.items() if own in names or own.split("@")[0] in names}
    return features._replace(layers=layers)


def channel_counts(features):
    return {name: x.shape[1] for name, x in features.layers.items()}


def require_channels(features, counts):
    """`counts` are the channels of each layer on the other side of a comparison."""
    ours = channel_counts(features)
    if ours != counts:
        raise InputError(f"One side has the layers and channels {ours}, but the other {counts}. Treat both alike.")


def aligned_maps(first, second, name):
    """One layer of each, at one size. Of two autocorrelations that is the shifts which both have."""
    a, b = first.layers[name], second.layers[name]
    if a.shape[2:] != b.shape[2:] and first.kind != "autocorrelation":
        sizes = [f"{x.shape[3]}x{x.shape[2]}" for x in (a, b)]
        raise InputError(f"{name} is {sizes[0]} on one side and {sizes[1]} on the other. Give both one size.")
    height, width = min(a.shape[2], b.shape[2]), min(a.shape[3], b.shape[3])
    return [
        x.narrow(2, (x.shape[2] - height) // 2, height).narrow(3, (x.shape[3] - width) // 2, width) for x in (a, b)
    ]


def per_layer(title, features, sum_at):
    """A loss with a term for each layer. `sum_at(name, map)` gives the layer's sum over the batch."""
    return Loss(title, {name: sum_at(name, x).sum() / len(x) for name, x in features.layers.items()})


def as_loss(title, terms):
    """`terms` is a dict of scalars, or one scalar."""
    terms = terms if isinstance(terms, dict) else {title: terms}
    return Loss(title, {name: value.reshape(()) for name, value in terms.items()})


def counted_terms(loss):
    return {name: value for name, value in loss.terms.items() if name not in loss.muted}


def total_of(loss):
    return sum(counted_terms(loss).values())


class Comparison(LossModule):
    """A loss with a term for each layer: `error` of the candidate's map and of `target` of the exemplar's."""

    title = "Loss"

    def __init__(self, exemplar):
        super().__init__()
        self.channels = channel_counts(exemplar)
        self.targets = {name: self.target(x) for name, x in exemplar.layers.items()}

    def forward(self, candidate):
        require_channels(candidate, self.channels)
        return per_layer(self.title, candidate, lambda name, x: self.error(x, *self.targets[name]))


class SizedComparison(LossModule):
    """A loss with a term for each layer, whose targets depend on the candidate's size. They are kept for the last."""

    title = "Loss"

    def __init__(self, exemplar):
        super().__init__()
        self.exemplar, self.sizes, self.targets = exemplar, None, None

    def forward(self, candidate):
        require_channels(candidate, channel_counts(self.exemplar))
        sizes = {name: list(x.shape[2:]) for name, x in candidate.layers.items()}
        if sizes != self.sizes:
            self.targets = {name: self.target(x, *sizes[name]) for name, x in self.exemplar.layers.items()}
            self.sizes = sizes
        return per_layer(self.title, candidate, lambda name, x: self.error(x, candidate.tiles, *self.targets[name]))
