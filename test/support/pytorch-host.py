"""Answers the requests of pytorch.ts, one JSON line each. A request is code, which sets `result`."""

import contextlib
import functools
import importlib.util
import io
import json
import sys
import traceback
import warnings

import numpy as np
import torch

torch.set_num_threads(1)
warnings.simplefilter("error")
sys.dont_write_bytecode = True


def load(folder):
    spec = importlib.util.spec_from_file_location("texture_loss", folder + "/texture_loss.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    if hasattr(module, "read_convolutions"):
        module.read_convolutions = functools.partial(read_once, module.read_convolutions)
    return module


weight_files = {}


def read_once(read, path):
    key = path, path.stat().st_size
    if key not in weight_files:
        weight_files[key] = read(path)
    return weight_files[key]


def measure(loss, folder, step):
    """The terms at candidate.npy. The gradient goes to gradient.bin, as NHWC."""
    x = torch.from_numpy(np.load(folder + "/candidate.npy")).requires_grad_()
    terms = loss(x, step)
    total = sum(terms.values())
    gradient = torch.autograd.grad(total, x)[0] if total.requires_grad else torch.zeros_like(x)
    gradient.permute(0, 2, 3, 1).contiguous().numpy().tofile(folder + "/gradient.bin")
    return [[name, value.item()] for name, value in terms.items()]


def command(folder, words):
    """Runs the script's command in this process."""
    module, out, err, code = load(folder), io.StringIO(), io.StringIO(), 0
    sys.argv = ["texture_loss.py", *words]
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            module.run_command(module.main)
        except SystemExit as exit:
            code = exit.code
    return {"code": code, "out": out.getvalue(), "err": err.getvalue()}


for line in sys.stdin:
    request = json.loads(line)
    scope = {"load": load, "measure": measure, "command": command, "np": np, "torch": torch, **request["values"]}
    try:
        with contextlib.redirect_stderr(io.StringIO()):
            exec(request["code"], scope)
        answer = json.dumps({"result": scope.get("result")}, allow_nan=False)
    except Exception:
        answer = json.dumps({"error": traceback.format_exc()})
    print(answer, flush=True)
