def permutation(random, count):
    order = [0] * count
    for i, j in enumerate(random.below(np.arange(1, count + 1), count).tolist()):
        order[i], order[j] = order[j], i
    return torch.tensor(order)


def noise_image(values, width, height, contrast):
    """`values` are RGB triples, row by row. Their distance from mid-grey is scaled by `contrast`."""
    pixels = torch.tensor(values, dtype=torch.float32).reshape(1, height, width, 3).permute(0, 3, 1, 2)
    return Image((0.5 + (pixels - 0.5) * contrast).clamp(0, 1), True)


def uniform_noise(width, height, contrast, seed):
    return noise_image(Random(seed).uniform(width * height * 3), width, height, contrast)


def gaussian_noise(width, height, contrast, seed):
    return noise_image(0.5 + 0.2 * Random(seed).gaussian(width * height * 3), width, height, contrast)


def fractal_noise(width, height, contrast, seed):
    """Octaves of value noise, whose lattices fit the picture a whole number of times."""
    random, values, cell = Random(seed), 0, 1
    while cell <= max(1, width / 2, height / 2):
        across, down = zoomed_size(width, height, 1 / cell)
        octave = random.gaussian(down * across * 3).reshape(down, across, 3) * math.sqrt(cell)
        for axis, (side, cells) in enumerate([(height, down), (width, across)]):
            first, rest = np.divmod(np.arange(side) * cells, side)
            t = np.expand_dims(rest / side, (1 - axis, 2))
            share = t * t * (3 - 2 * t)
            octave = (1 - share) * octave.take(first, axis) + share * octave.take((first + 1) % cells, axis)
        values, cell = values + octave, 2 * cell
    return noise_image(0.5 + 0.2 * (values - values.mean()) / (values.std() or 1), width, height, contrast)


def shuffled_pixels(image, width, height, contrast, seed):
    """The image's pixels in random order, each used as evenly as the sizes allow. Contrast is about their mean."""
    random, colours = Random(seed), as_rgb(image.pixels)[0].flatten(1)
    picks = permutation(random, colours.shape[1])
    pixels = colours.new_empty(3, width * height)
    pixels[:, permutation(random, width * height)] = colours[:, picks[torch.arange(width * height) % len(picks)]]
    mean = pixels.mean(1, keepdim=True)
    return Image((mean + (pixels - mean) * contrast).clamp(0, 1).reshape(1, 3, height, width), True)


def noise_start(texture, seed):
    height, width = texture.pixels.shape[2:]
    return shuffled_pixels(texture, width, height, 0.5, seed)


def texture_start(texture, radius, seed):
    """The texture, blurred, with a little noise in its colours."""
    height, width = texture.pixels.shape[2:]
    grain = centred(shuffled_pixels(texture, width, height, 0.15, seed).pixels)
    return Image((gaussian_blur(texture.pixels, radius, edges_of(texture.tiles)) + grain).clamp(0, 1), texture.tiles)


def at_size(image, width, height):
    return image if width is None else resize_image(image, width, height)


def scale_photo(image, scale=None, width=None, height=None):
    """Without a `scale`, the photo is shrunk until its shorter side is at most the result's."""
    return zoom_image(image, scale or min(1, min(width, height) / min(image.pixels.shape[2:])))


def patchwork(image, width, height, seed):
    """A picture that tiles, of overlapping patches. Each is the one of 200 that best fits those already laid."""
    source, random = as_rgb(image.pixels[0:1, :3])[0], Random(seed)
    side = max(1, min(min(source.shape[1:]) // 3, min(width, height) // 2))
    ramp = ((torch.minimum(torch.arange(side), torch.arange(side).flip(0)) + 0.5) / side * 4).clamp(max=1) ** 4
    fade = ramp[:, None] * ramp
    colours, weights = torch.zeros(3, height, width), torch.zeros(height, width)
    rows, columns = (math.ceil(length / max(1, 0.75 * side)) for length in (height, width))
    sparse = max(1, side // 24)
    for row in range(rows):
        for column in range(columns):
            y = (row * height // rows + torch.arange(side))[:, None] % height
            x = (column * width // columns + torch.arange(side)) % width
            corners = zip(*(random.below(length - side + 1, 200).tolist() for length in source.shape[1:]))
            patches = [source[:, top : top + side, left : left + side] for top, left in corners]
            laid = (colours[:, y, x] / weights[y, x])[:, ::sparse, ::sparse]
            errors = (torch.stack([patch[:, ::sparse, ::sparse] for patch in patches]) - laid) ** 2
            colours[:, y, x] += fade * patches[int(errors.nansum((1, 2, 3)).argmin())]
            weights[y, x] += fade
    return Image((colours / weights)[None], True)
