def split_maps(image):
    """An image's maps by name. The first is its colour, if it has any."""
    counts = image.maps or {"colour": image.pixels.shape[1]}
    return dict(zip(counts, image.pixels.split(list(counts.values()), 1)))


def join_maps(maps, tiles):
    batch = max(map(len, maps.values()))
    pixels = torch.cat([x.expand(batch, -1, -1, -1) for x in maps.values()], 1)
    return Image(pixels, tiles, {name: x.shape[1] for name, x in maps.items()})


def main_map(image):
    """What networks and losses see of an image."""
    return Image(next(iter(split_maps(image).values())), image.tiles)


def with_colour(image, x):
    """The image with `x` in place of its main map."""
    return join_maps({"colour": x, **dict(list(split_maps(image).items())[1:])}, image.tiles)


def alpha_of(image):
    return Image(split_maps(image).get("alpha", torch.ones_like(image.pixels[:, :1])))


def as_data(image):
    return join_maps({"data" if name == "colour" else name: x for name, x in split_maps(image).items()}, image.tiles)


def as_material(pixels, tile, maps):
    """A candidate with all of a material's channels. `maps` gives each map's channel count, in their order."""
    if pixels.dim() != 4 or pixels.shape[1] != sum(maps.values()) or not pixels.is_floating_point():
        raise InputError(f"The candidate must be [N, C, H, W] floats with the channels {maps}, not {list(pixels.shape)}.")
    return Image(pixels, tile, maps)


def with_unit_normals(image, maps):
    """Names the image's maps, and works out the z of its normals from their x and y."""
    named = split_maps(image._replace(maps=maps))
    if "normal" in named:
        xy = 2 * named["normal"][:, :2] - 1
        squared = xy.square().sum(1, keepdim=True)
        named["normal"] = torch.cat([xy / squared.clamp(min=1).sqrt(), (1 - squared).relu().sqrt()], 1) / 2 + 0.5
    return join_maps(named, image.tiles)


def drawable_channels(image):
    """The index, mean and standard deviation of each channel that is not flat, but for the normals' z."""
    values = image.pixels[0].flatten(1).double()
    names = [(name, i) for name, x in split_maps(image).items() for i in range(x.shape[1])]
    measured = zip(range(len(names)), values.mean(1).tolist(), values.std(1, unbiased=False).tolist())
    return [(i, mean, deviation) for i, mean, deviation in measured if deviation >= 1 / 255 and names[i] != ("normal", 2)]


def standardised_channels(x, channels):
    """Some of `drawable_channels`, each moved to mid-grey and to the contrast of an ordinary photo."""
    return 0.5 + torch.stack([(x[:, i] - mean) * (0.15 / deviation) for i, mean, deviation in channels], 1)
