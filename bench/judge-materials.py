"""judge-materials.py TOOLS [SOURCE RESULT]...: scores materials, as one line of JSON for each pair of folders.

Both folders hold maps as the command line writes them, at one pixel scale. TOOLS is the folder of the reference judge.

agreement  correlation of the normals' slopes with the height's, by wrapped central differences: the source's and the result's.
length     the largest departure of a normal from unit length.
seam       the reference judge's, for each map.
crack      the result's steepest steps in height (the top 0.01%) over the source's.
lattice    the reference judge's, on the colour. Dirt hides so much of Tiles088 that the judge finds no grid in it (its
           correlation is 0.12, and the judge asks for 0.3). So for that set any peak of the correlation counts.
joints     the same on the strength of all maps' edges, in which the joints repeat.
"""
import json
import sys
from pathlib import Path

import numpy as np
import torch
from PIL import Image

sys.path.insert(0, sys.argv[1])
from judge import seam
from judge_large import best_near, correlation, evened, regularity, resized

FAINT_GRIDS = {"Tiles088"}


def load(path):
    values = np.asarray(Image.open(path))
    values = values / (255 if values.dtype == np.uint8 else 65535)
    return torch.from_numpy(np.atleast_3d(values)[..., :3].astype(np.float32)).permute(2, 0, 1)[None]


def load_maps(folder):
    return {path.stem: load(path) for path in sorted(Path(folder).glob("*.png"))}


def agreement(maps):
    x, y, z = 2 * maps["normal"][0] - 1
    height = maps["height"][0, 0]
    slopes = torch.stack([height.roll(1, 1) - height.roll(-1, 1), height.roll(-1, 0) - height.roll(1, 0)])
    return float(torch.corrcoef(torch.stack([(torch.stack([x, y]) / z.clamp(min=0.1)).flatten(), slopes.flatten()]))[0, 1])


def steepest(height):
    steps = torch.maximum(height.diff(dim=2).abs()[..., 1:], height.diff(dim=3).abs()[:, :, 1:]).flatten()
    return float(steps.topk(len(steps) // 10000).values.mean())


def edges_of(maps):
    steps = [((x - x.roll(1, 2)) ** 2 + (x - x.roll(1, 3)) ** 2).sum(1, keepdim=True).sqrt() for x in maps.values()]
    edges = sum(x / x.mean() for x in steps)
    return (edges / edges.mean() / 8).clamp(max=1).expand(1, 3, -1, -1)


def faint_lattice(source, result):
    """The judge's ratio at the source's two highest peaks that are not parallel, however low they are."""
    side = min(source.shape[2:])
    own, made = correlation(source, side / 16), correlation(result, side / 16)
    reach = side // 3
    shifts = [(y, x) for y in range(reach + 1) for x in range(-reach, reach + 1) if (y, x) > (0, 0) and y * y + x * x > (side / 8) ** 2]
    values = own.numpy()
    first, *rest = sorted(shifts, key=lambda shift: -values[shift])
    second = next(s for s in rest if abs(s[0] * first[1] - s[1] * first[0]) > 0.3 * np.hypot(*s) * np.hypot(*first))
    shifts = [(k * y, k * x) for y, x in (first, second) for k in (1, 2)]
    return sum(best_near(made, *shift) for shift in shifts) / sum(best_near(own, *shift) for shift in shifts)


def judge(name, source, result):
    zoom = 256 / min(source["result"].shape[2:])
    colours = [resized(x.expand(1, 3, -1, -1), zoom) for x in (evened(source["result"]), result["result"])]
    scores = {"seam": {key: seam(x) for key, x in result.items()}, "lattice": regularity(*colours)["lattice"]}
    if "normal" in result:
        scores["length"] = float(((2 * result["normal"] - 1).norm(dim=1) - 1).abs().max())
    if "height" in result:
        scores["crack"] = steepest(result["height"]) / steepest(source["height"])
    if "normal" in result and "height" in result:
        scores["agreement"] = [agreement(source), agreement(result)]
    if name in FAINT_GRIDS:
        scores["lattice"] = scores["lattice"] or faint_lattice(*colours)
        scores["joints"] = faint_lattice(*(resized(edges_of(maps), zoom) for maps in (source, result)))
    return scores


torch.set_num_threads(1)
for source, result in zip(sys.argv[2::2], sys.argv[3::2]):
    print(json.dumps(judge(Path(source).parent.name, load_maps(source), load_maps(result))), flush=True)
