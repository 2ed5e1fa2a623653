def stored_path(name):
    return Path(__file__).resolve().with_name(name)


def load_stored(name):
    """An array that Texloom wrote beside this file."""
    path = stored_path(name)
    try:
        return torch.from_numpy(np.load(path))
    except (OSError, ValueError, EOFError) as error:
        raise InputError(f"Cannot read {path}, which the export wrote beside the script. Copy it too.") from error


def as_picture(pixels, stored, keep_alpha=False):
    """A grey, RGB or RGBA tensor as an image on the CPU. None stands for the file `stored`."""
    if isinstance(pixels, Image):
        return pixels
    if pixels is None:
        pixels = load_stored(stored)
    shape = list(pixels.shape) if torch.is_tensor(pixels) and pixels.is_floating_point() else []
    if len(shape) != 4 or shape[0] != 1 or shape[1] not in (1, 3, 4) or 0 in shape:
        raise InputError(f"A picture must be a [1, 3, H, W] tensor of floats, not {shape or type(pixels).__name__}.")
    pixels = as_rgb(pixels.detach().cpu().float())
    if keep_alpha and pixels.shape[1] == 4:
        return Image(pixels, False, {"colour": 3, "alpha": 1})
    return Image(pixels[:, :3])


def optional_picture(pixels, stored=None):
    return None if pixels is None and stored is None else as_picture(pixels, stored)


def is_as_exported(image, stored):
    """Whether an image is the stored one, but for differences in decoding. If that file is gone, it is not."""
    if not stored_path(stored).is_file():
        return False
    ours, theirs = image.pixels[:, :3], load_stored(stored)[:, :3]
    return ours.shape == theirs.shape and bool((ours - theirs).abs().mean() < 0.5 / 255)


def read_rgba(path):
    """A file's pixels as [1, 4, H, W], upright and in sRGB."""
    try:
        with PIL.Image.open(path) as file:
            picture, profile = PIL.ImageOps.exif_transpose(file), file.info.get("icc_profile")
        if picture.mode.startswith(("I", "F")):
            grey = np.asarray(picture, np.float32) / (1 if picture.mode == "F" else 65535)
            values = np.nan_to_num(np.dstack([grey, grey, grey, np.ones_like(grey)])).clip(0, 1)
        else:
            if profile and picture.mode in ("RGB", "RGBA", "CMYK"):
                picture = to_srgb(picture, profile)
            values = np.asarray(picture.convert("RGBA"), np.float32) / 255
    except (OSError, ValueError, SyntaxError, PIL.Image.DecompressionBombError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.") from error
    return torch.from_numpy(values).permute(2, 0, 1)[None]


def to_srgb(picture, profile):
    try:
        from PIL import ImageCms

        mode = "RGBA" if picture.mode == "RGBA" else "RGB"
        return ImageCms.profileToProfile(picture, io.BytesIO(profile), ImageCms.createProfile("sRGB"), outputMode=mode)
    except Exception as error:
        say(f"The picture's colour profile is not applied: {error}")
        return picture


def load_picture(path, max_size=None, window=(0, 0, 1, 1), fill_clear=True):
    """Reads a file as Texloom's Image node does. `window` is the left, top, right and bottom, as shares."""
    if path is None:
        return None
    x = read_rgba(path)
    left, top, right, bottom = (int(min(max(share, 0), 1) * x.shape[3 - i % 2] + 0.5) for i, share in enumerate(window))
    x = x[:, :, top:bottom, left:right]
    require_side(f"{path} needs a window", x, 1)
    colour, alpha = x[:, :3], x[:, 3:]
    opaque = bool(alpha.min() == 1)
    if fill_clear and not opaque:
        mean = (colour * alpha).sum((2, 3), keepdim=True) / alpha.sum() if alpha.max() > 0 else 0.5
        colour = mean + (colour - mean) * (alpha / 0.25).clamp(max=1)
    height, width = x.shape[2:]
    size = zoomed_size(width, height, min(1, (max_size or math.inf) / max(width, height)))
    if size != (width, height):
        say(f"{path} is scaled down from {width}x{height} to {size[0]}x{size[1]}.")
    block = max(1, int(min(width / size[0], height / size[1]) / 3))
    parts = [(colour, "cubic")] if opaque else [(colour, "cubic"), (alpha, "linear")]
    return torch.cat([resize_image(Image(F.avg_pool2d(part, block)), *size, kind).pixels for part, kind in parts], 1)


def load_mask(path):
    """A file's opaque parts if it has clear ones, or else its bright parts."""
    if path is None:
        return None
    x = read_rgba(path)
    return x[:, 3:] if x[:, 3].min() < 1 else x[:, :3].mean(1, keepdim=True)


def save_picture(pixels, path):
    values = (pixels[0].clamp(0, 1) * 255).round().byte().permute(1, 2, 0).cpu().numpy()
    PIL.Image.fromarray(np.ascontiguousarray(values)).save(path)


def save_maps(pixels, path, maps):
    """The first map goes to `path`, and each other one beside it, as texture-normal.png does beside texture.png."""
    stem, ending = os.path.splitext(path)
    for i, (name, x) in enumerate(split_maps(Image(pixels, False, maps)).items()):
        label = "".join(letter if letter.isalnum() else "_" for letter in name)
        save_picture(as_rgb(x), f"{stem}-{label}{ending}" if i else path)
