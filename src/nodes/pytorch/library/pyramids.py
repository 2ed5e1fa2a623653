def pyramid_levels(features):
    if features.kind not in ("gaussian", "laplacian"):
        raise InputError(f"This takes a Gaussian or a Laplacian pyramid, not the layers {', '.join(features.layers)}.")
    return list(features.layers.values())


def doubled(coarse, fine, edges):
    """Undoes the change of size of `blur_and_halve`, with the same binomial filter."""

    def taps(inputs, outputs):
        i = torch.arange(outputs)
        weights = torch.tensor([[1, 6, 1], [4, 4, 0]], dtype=torch.float64)[i % 2]
        return ((i - 1) >> 1)[:, None] + torch.arange(3), weights

    return resample(coarse, fine.shape[2:], edges, taps)
