def edges_of(tiles):
    """The padding down and across: filters wrap around an axis that tiles, and mirror any other."""
    return tuple("circular" if along else "reflect" for along in tiles_along(tiles))


def source_index(index, size, mode):
    """The index within a line that "circular" or "reflect" padding reads for each index."""
    period = size if mode == "circular" else max(1, 2 * size - 2)
    phase = index % period
    return torch.where(phase < size, phase, period - phase)


def pad_edges(x, before, after, edges):
    """As F.pad, with a mode for each axis, and margins of any width."""
    if edges[0] == edges[1] and max(before, after) < min(x.shape[2:]):
        return F.pad(x, (before, after, before, after), mode=edges[0])
    for dim, mode in zip((2, 3), edges):
        if mode == "constant":
            x = F.pad(x, (0, 0, before, after) if dim == 2 else (before, after))
        else:
            index = torch.arange(-before, x.shape[dim] + after, device=x.device)
            x = x.index_select(dim, source_index(index, x.shape[dim], mode))
    return x


def shift_map(x, top, left, edges):
    """The map as seen through a window of its own size whose corner is at (top, left)."""
    for dim, first, mode in zip((2, 3), (top, left), edges):
        index = torch.arange(first, first + x.shape[dim], device=x.device)
        x = x.index_select(dim, source_index(index, x.shape[dim], mode))
    return x


def filter_separably(x, weights, edges, stride=1):
    """Applies a centred filter of odd length down and across each channel."""
    channels, reach = x.shape[1], len(weights) // 2
    kernel = x.new_tensor(weights).repeat(channels, 1, 1)
    x = F.conv2d(pad_edges(x, reach, reach, edges), kernel[:, :, :, None], stride=(stride, 1), groups=channels)
    return F.conv2d(x, kernel[:, :, None, :], stride=(1, stride), groups=channels)


def gaussian_blur(x, radius, edges):
    """`radius` is the standard deviation."""
    reach = math.ceil(3 * radius)
    weights = [math.exp(-((i / radius) ** 2) / 2) if i else 1.0 for i in range(-reach, reach + 1)]
    return filter_separably(x, [weight / sum(weights) for weight in weights], edges)


def blur_and_halve(x, edges):
    return filter_separably(x, [1 / 16, 4 / 16, 6 / 16, 4 / 16, 1 / 16], edges, stride=2)


def resample(x, size, edges, taps):
    """`taps(inputs, outputs)` gives the indices and the weights that make each output of a line, as [outputs, taps]."""
    for dim, outputs, mode in zip((2, 3), size, edges):
        index, weights = taps(x.shape[dim], outputs)
        matrix = torch.zeros(outputs, x.shape[dim], dtype=torch.float64)
        matrix.scatter_add_(1, source_index(index, x.shape[dim], mode), weights / weights.sum(1, keepdim=True))
        matrix = matrix.to(x.dtype).to(x.device)
        x = matrix @ x if dim == 2 else x @ matrix.T
    return x


def resize_map(x, height, width, kind, edges):
    """`kind` is "cubic" (Catmull-Rom), "linear" or "nearest". The filter widens as it shrinks, so nothing aliases."""

    def taps(inputs, outputs):
        scale = inputs / outputs
        spread = max(1, scale)
        centre = (torch.arange(outputs, dtype=torch.float64)[:, None] + 0.5) * scale
        if kind == "nearest":
            return centre.long(), torch.ones_like(centre)
        index = (centre - 0.5 - 2 * spread).ceil().long() + torch.arange(math.ceil(4 * spread))
        d = ((index + 0.5 - centre) / spread).abs()
        if kind == "linear":
            return index, (1 - d).relu()
        return index, torch.where(d < 1, (1.5 * d - 2.5) * d * d + 1, ((-0.5 * d + 2.5) * d - 4) * d + 2) * (d < 2)

    return resample(x, (height, width), edges, taps)


def resize_image(image, width, height, kind="cubic"):
    if image.pixels.shape[2:] == (height, width):
        return image
    pixels = resize_map(image.pixels, height, width, kind, edges_of(image.tiles))
    return image._replace(pixels=pixels.clamp(0, 1) if kind == "cubic" else pixels)


def zoomed_size(width, height, zoom):
    return max(1, math.floor(width * zoom + 0.5)), max(1, math.floor(height * zoom + 0.5))


def zoom_image(image, zoom):
    height, width = image.pixels.shape[2:]
    return resize_image(image, *zoomed_size(width, height, zoom))


def stretched_over(image, x):
    """An image's pixels at the size of the map `x`."""
    return resize_image(image, x.shape[3], x.shape[2], "linear").pixels


def mask_over(image, x):
    """An image's brightness as a mask for the map `x`."""
    return stretched_over(Image(as_grey(image.pixels), image.tiles), x)
