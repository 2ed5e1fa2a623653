def network_edges(padding, tiles):
    if padding == "auto":
        return edges_of(tiles)
    return ({"wrap": "circular", "mirror": "reflect", "zero": "constant"}[padding],) * 2


def wavelet_filters():
    """[60, 3, 7, 7]: Gabor pairs, colours and their local contrast, each followed by its negative."""
    y, x = np.mgrid[-3:4, -3:4]
    envelope = np.exp(-(x * x + y * y) / (2 * 1.3**2))

    def gabors(orientations):
        for angle in np.pi * np.arange(orientations) / orientations:
            for wave in np.cos, np.sin:
                raw = envelope * wave(1.7 * (x * np.cos(angle) + y * np.sin(angle)))
                raw -= envelope * raw.sum() / envelope.sum()
                yield raw / np.linalg.norm(raw)

    centre = 1.0 * (x == 0) * (y == 0)
    binomial = np.maximum(0, 2 - abs(x)) * np.maximum(0, 2 - abs(y)) / 16
    axes = [np.array(axis) / np.linalg.norm(axis) for axis in ([1, 1, 1], [1, -1, 0], [1, 1, -2])]
    pairs = [(axes[0], kernel) for kernel in gabors(8)]
    pairs += [(axis, kernel) for axis in axes for kernel in (centre / 2, 2 * (centre - binomial))]
    pairs += [(axis, kernel) for axis in axes[1:] for kernel in gabors(2)]
    filters = [sign * axis[:, None, None] * kernel for axis, kernel in pairs for sign in (1, -1)]
    return torch.tensor(np.array(filters), dtype=torch.float32)


class WaveletNetwork(LossModule):
    """Fixed filters on five scales. Each level but the first also holds the pooled responses of the one before."""

    def __init__(self, padding="auto"):
        super().__init__()
        self.padding, self.filters = padding, wavelet_filters()

    def forward(self, x, tiles, names):
        edges, layers, finer = network_edges(self.padding, tiles), {}, None
        for level in range(1, int(names[-1][-1]) + 1):
            if finer is not None:
                x = blur_and_halve(x, edges)
            own = F.conv2d(pad_edges(x, 3, 3, edges) - 0.5, self.filters).relu()
            pooled = [] if finer is None else [F.avg_pool2d(pad_edges(finer, 1, 1, edges), 3, stride=2)]
            layers[f"level{level}"], finer = torch.cat([own, *pooled], 1), own
        return {name: layers[name] for name in names}


class PretrainedNetwork(LossModule):
    def __init__(self, model, weights, padding):
        super().__init__()
        self.model, self.padding, self.path = model, padding, weights_path(model, weights)
        self.tensors = read_convolutions(self.path)

    def convolve(self, x, key, edges, stride=1):
        weight, bias = self.tensors.get(key + ".weight"), self.tensors.get(key + ".bias")
        if weight is None or bias is None or weight.dim() != 4 or weight.shape[1] != x.shape[1]:
            raise InputError(f"{self.path} has no {key} of {self.model}.")
        margin = weight.shape[2] // 2
        return F.conv2d(pad_edges(x, margin, margin, edges), weight, bias, stride)


class VGG(PretrainedNetwork):
    """The convolutions of VGG-16 or VGG-19, with torchvision's keys and input convention."""

    def __init__(self, model, weights, padding="auto", pooling="average"):
        super().__init__(model, weights, padding)
        self.pool = F.avg_pool2d if pooling == "average" else F.max_pool2d

    def stages(self, x, edges):
        x = (x - x.new_tensor([0.485, 0.456, 0.406])[:, None, None]) / x.new_tensor([0.229, 0.224, 0.225])[:, None, None]
        index = 0
        for block, depth in enumerate([2, 2, 4, 4, 4] if self.model == "vgg19" else [2, 2, 3, 3, 3], 1):
            for n in range(1, depth + 1):
                x = self.convolve(x, f"features.{index}", edges).relu()
                index += 2
                yield f"relu{block}_{n}", x
            x = self.pool(x, 2)
            index += 1
            yield f"pool{block}", x

    def forward(self, x, tiles, names):
        deepest = names[-1]
        require_side(f"{deepest} needs a picture", x, 2 ** (int(deepest[4]) - deepest.startswith("relu")))
        return take_layers(self.stages(x, network_edges(self.padding, tiles)), names)


class GoogLeNet(PretrainedNetwork):
    """Inception v1, with Caffe's keys and input convention. A layer that ends in _pre is taken before its ReLU."""

    def __init__(self, weights, padding="auto"):
        super().__init__("googlenet", weights, padding)

    def stages(self, x, edges):
        def convolve(x, key, stride=1):
            return self.convolve(x, key, edges, stride)

        def halve(x):
            return F.max_pool2d(pad_edges(x, 0, 1, edges), 3, stride=2)

        x = convolve(255 * x.flip(1) - x.new_tensor([104, 117, 123])[:, None, None], "conv1/7x7_s2", 2).relu()
        yield "conv1", x
        x = convolve(convolve(F.local_response_norm(halve(x), 5), "conv2/3x3_reduce").relu(), "conv2/3x3").relu()
        yield "conv2", x
        x = F.local_response_norm(x, 5)
        for block in "3a", "3b", "4a", "4b", "4c", "4d", "4e", "5a", "5b":
            name = "inception_" + block
            if block.endswith("a"):
                x = halve(x)
            branches = [
                convolve(x, name + "/1x1"),
                convolve(convolve(x, name + "/3x3_reduce").relu(), name + "/3x3"),
                convolve(convolve(x, name + "/5x5_reduce").relu(), name + "/5x5"),
                convolve(F.max_pool2d(pad_edges(x, 1, 1, edges), 3, stride=1), name + "/pool_proj"),
            ]
            x = torch.cat(branches, 1)
            yield name + "_pre", x
            x = x.relu()
            yield name, x

    def forward(self, x, tiles, names):
        deepest = names[-1]
        require_side(f"{deepest} needs a picture", x, 2 ** int(next(filter(str.isdigit, deepest))))
        return take_layers(self.stages(x, network_edges(self.padding, tiles)), names)


def take_layers(stages, names):
    """Runs a network only as deep as the last of `names`."""
    layers = {}
    for name, x in stages:
        if name in names:
            layers[name] = x
        if name == names[-1]:
            return layers
