"""judge-materials.py TOOLS [SOURCE RESULT]...: scores materials, as one line of JSON for each pair of folders.

Both folders hold maps as the command line writes them, at one pixel scale. TOOLS is the folder of the reference judge.

agreement  correlation of the normals' slopes with the height's, by wrapped central differences: the source's and the result's.
length     the largest departure of a normal from unit length.
seam       the reference judge's, for each map.
crack      the result's steepest steps in height (the top 0.01%) over the source's.
lattice    the reference judge's, on the colour. It is null where that finds no grid, as on tiles that dirt half hides.
joints     the same ratio at the known shifts of CELLS, on the strength of all maps' edges, in which joints repeat.
"""
import json
import sys
from pathlib import Path

import numpy as np
import torch
from PIL import Image

sys.path.insert(0, sys.argv[1])
from judge import seam
from judge_large import correlation, evened, regularity, resized

# The repeat of the reference sets that have one, as a share of the side.
CELLS = {"Tiles088": 1 / 4}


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


def joints(maps, zoom, cell):
    edges = sum(
        (steps := ((x - x.roll(1, 2)) ** 2 + (x - x.roll(1, 3)) ** 2).sum(1, keepdim=True).sqrt()) / steps.mean()
        for x in maps.values()
    )
    scores = correlation(resized(edges / edges.max(), zoom).expand(1, 3, -1, -1), 4)
    return sum(float(scores[k * cell, 0] + scores[0, k * cell]) for k in (1, 2))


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
    if name in CELLS:
        cell = round(256 * CELLS[name])
        scores["joints"] = joints(result, zoom, cell) / joints(source, zoom, cell)
    return scores


torch.set_num_threads(1)
for source, result in zip(sys.argv[2::2], sys.argv[3::2]):
    print(json.dumps(judge(Path(source).parent.name, load_maps(source), load_maps(result))), flush=True)
