class Layers:
    """A value of a formula: an [N, C, H, W] map, or a number, for each named layer. Arithmetic acts on each layer."""

    def __init__(self, maps, tiles=True):
        self.maps, self.tiles = maps, tiles

    __add__, __radd__ = lambda x, y: f_add(x, y), lambda x, y: f_add(y, x)
    __sub__, __rsub__ = lambda x, y: f_sub(x, y), lambda x, y: f_sub(y, x)
    __mul__, __rmul__ = lambda x, y: f_mul(x, y), lambda x, y: f_mul(y, x)
    __truediv__, __rtruediv__ = lambda x, y: f_div(x, y), lambda x, y: f_div(y, x)
    __pow__, __rpow__ = lambda x, y: f_pow(x, y), lambda x, y: f_pow(y, x)
    __matmul__, __rmatmul__ = lambda x, y: f_matmul(x, y), lambda x, y: f_matmul(y, x)
    __neg__ = lambda x: f_neg(x)


def as_layers(value):
    if isinstance(value, Layers):
        return value
    if isinstance(value, Features):
        return Layers(value.layers, value.tiles)
    if isinstance(value, Loss):
        return Layers({"": torch.as_tensor(total_of(value)).reshape(1, 1, 1, 1)})
    return Layers({"": value})


def on_layers(maps=1, tiling="common"):
    """Makes a function of one layer into one of Layers. Its first `maps` operands are tensors, and any others numbers.

    The result tiles "always", "never", as the "first" operand, or along the "common" axes. A "reduced" one also tiles
    along an axis of length 1, and a "named" one too, but never if the call names no axes.
    """

    def decorate(function):
        parameters = function.__code__.co_varnames[: function.__code__.co_argcount]

        def on_layer(operands, keywords):
            tensors = [x for x in operands if torch.is_tensor(x)]
            # Plain numbers give a plain number.
            form = {"dtype": torch.float32, "device": tensors[0].device} if tensors else {"dtype": torch.float64}
            given = [x if torch.is_tensor(x) else torch.full((1, 1, 1, 1), x, **form) for x in operands[:maps]]
            result = function(*given, *operands[maps:], **keywords)
            return result if tensors else result.item() if result.numel() == 1 else result.float()

        @functools.wraps(function)
        def call(*operands, **keywords):
            values = [as_layers(x) for x in operands]
            names = max((x.maps for x in values), key=len)
            if any(len(x.maps) not in (1, len(names)) for x in values):
                raise InputError(f"The sides have {' and '.join(str(len(x.maps)) for x in values)} layers.")
            defaults = {"dim": (1, 2, 3), "tiles": values[0].tiles}
            options = {**{name: value for name, value in defaults.items() if name in parameters}, **keywords}
            columns = [list(x.maps.values()) * (len(names) // len(x.maps)) for x in values]
            results = {name: on_layer(layer, options) for name, layer in zip(names, zip(*columns))}
            first = next(iter(results.values()))
            tiles = values[0].tiles if tiling == "first" else common_tiling(*(x.tiles for x in values[:maps]))
            if tiling in ("always", "never") or (tiling == "named" and not keywords):
                tiles = tiling == "always"
            elif tiling in ("reduced", "named") and torch.is_tensor(first):
                down, across = (along or side == 1 for along, side in zip(tiles_along(tiles), first.shape[2:]))
                tiles = down if down == across else "y" if down else "x"
            return Layers(results, tiles)

        return call

    return decorate


def term_of(value):
    """The sum over the layers of the mean over the batch."""
    maps = [torch.as_tensor(x) for x in as_layers(value).maps.values()]
    if any(x.shape[1:].numel() > 1 for x in maps):
        raise InputError("A term of a formula must be one number on each layer. Put mean() or sum() around it.")
    return sum(x.float().mean() for x in maps)


def f_count(x, dim=(1, 2, 3)):
    dims = dim if isinstance(dim, tuple) else (dim,)
    sizes = {name: y.shape if torch.is_tensor(y) else (1, 1, 1, 1) for name, y in as_layers(x).maps.items()}
    return Layers({name: math.prod(size[d] for d in dims) for name, size in sizes.items()})


def f_layer(x, which):
    x, which = as_layers(x), next(iter(as_layers(which).maps.values()))
    for number, name in enumerate(x.maps, 1):
        if which in (number, name):
            return Layers({name: x.maps[name]}, x.tiles)
    raise InputError(f"There is no layer {which!r}, only {', '.join(x.maps)}.")


def f_total(x):
    x = as_layers(x)
    return Layers({"": sum(x.maps.values())}, x.tiles)
