def weights_path(model, folder):
    if folder is None:
        cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
        folder = Path(cache, "texloom", "weights")
    path = Path(folder, model + ".safetensors")
    if not path.is_file():
        raise InputError(
            f'There is no {path}. Give --weights a folder with {path.name}; "texloom weights download {model}" fetches it.'
        )
    say_once(f"Weights: {path}")
    return path


def read_convolutions(path):
    """The tensors of a safetensors file but the classifier's, as 32-bit floats."""
    tensors = {}
    try:
        with open(path, "rb") as file:
            length = int.from_bytes(file.read(8), "little")
            header = json.loads(file.read(min(length, 2**24)))
            for name, entry in header.items():
                if not name.startswith(("features.", "conv", "inception")):
                    continue
                start, end = entry["data_offsets"]
                file.seek(8 + length + start)
                values = np.frombuffer(file.read(end - start), {"F32": "<f4", "F16": "<f2", "BF16": "<u2"}[entry["dtype"]])
                if entry["dtype"] == "BF16":
                    values = (values.astype(np.uint32) << 16).view(np.float32)
                tensors[name] = torch.from_numpy(values.astype(np.float32).reshape(entry["shape"]))
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{path} is not a whole safetensors file of floats.") from error
    return tensors
