def whole_number(text):
    if not (text.isascii() and text.isdigit() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"must be a whole number from 1 up, not {text!r}")
    return int(text)


def command_parser(size, tile, seed):
    """The flags that every exported script has."""

    def sides(text):
        width, cross, height = text.lower().partition("x")
        return whole_number(width), whole_number(height if cross else width)

    def axes(text):
        options = {"true": True, "false": False, "x": "x", "y": "y"}
        if text.lower() not in options:
            raise argparse.ArgumentTypeError(f"must be true, false, x or y, not {text!r}")
        return options[text.lower()]

    class Parser(argparse.ArgumentParser):
        def error(self, message):
            raise InputError(message)

    parser = Parser(description="Optimizes a picture's pixels with a loss that was exported from Texloom.")
    parser.add_argument("--out", default="texture.png", metavar="FILE", help="the result (default: texture.png)")
    parser.add_argument("--size", type=sides, default=size, metavar="N", help="the result's side, or WIDTHxHEIGHT")
    parser.add_argument("--tile", type=axes, default=tile, metavar="AXES", help="true, false, x or y")
    parser.add_argument("--seed", type=int, default=seed, metavar="N", help="another seed gives another picture")
    parser.add_argument("--weights", metavar="DIR", help="a folder with vgg19.safetensors and the like")
    parser.add_argument("--device", help="such as cpu or cuda:1 (default: a GPU if there is one)")
    return parser


def choose_device(name):
    if name is None:
        name = "cuda" if torch.cuda.is_available() else "mps" if torch.backends.mps.is_available() else "cpu"
    try:
        device = torch.device(name)
        torch.ones(1, device=device).item()
    except (RuntimeError, AssertionError, ImportError) as error:
        raise InputError(f"Cannot use the device {name}: {str(error).splitlines()[0][:200]}") from error
    # TensorFloat-32 keeps three digits, which is too few for a line search.
    torch.backends.cudnn.allow_tf32 = False
    model = f" ({torch.cuda.get_device_name(device)})" if device.type == "cuda" else ""
    say(f"Device: {device}{model}, PyTorch {torch.__version__}")
    return device


def check_output(path, *inputs):
    """Fails before any work is done."""
    path = Path(path)
    if PIL.Image.registered_extensions().get(path.suffix.lower()) not in ("PNG", "JPEG", "TIFF", "WEBP", "BMP", "TGA"):
        raise InputError(f"Cannot write {path}: give --out a file that ends in .png, .jpg, .tif, .webp, .bmp or .tga.")
    if path.is_dir() or not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
        raise InputError(f"Cannot write {path}: it must be a file in a folder that exists and is writable.")
    if path.exists() and any(other and os.path.exists(other) and path.samefile(other) for other in inputs):
        raise InputError(f"Cannot write {path}: it is an input, and would be replaced.")


def run_command(command):
    """Ends with one line for bad input, and for a lack of memory."""
    Log.held = True
    try:
        return command()
    except KeyboardInterrupt:
        sys.exit(130)
    except (InputError, OSError) as error:
        message, status = str(error), 2
    except (MemoryError, RuntimeError) as error:
        if isinstance(error, RuntimeError) and "memory" not in str(error).lower():
            raise
        message, status = "There is not enough memory. Lower --size, or the size of the exemplar.", 1
    print(f"{Path(__file__).name}:", *message.splitlines(), file=sys.stderr)
    sys.exit(status)
