"""detail-floor.py TOOLS PHOTO...: the judge's `detail` for nine crops drawn at random from each photo itself.

That is what a result scores whose crops are all intact parts of the photo, with no part favoured.
"""
import statistics
import sys
from pathlib import Path

tools, *photos = sys.argv[1:]
sys.path.insert(0, tools)
import torch
from judge_large import LAYERS, crops, evened, gram, load_image, resized, vgg19

SIZE, CROP, GRID, DRAWS = 1024, 160, 6, 99


def grams(parts):
    """For each layer, one matrix for each part."""
    return [torch.stack(layer) for layer in zip(*([gram(layer) for layer in vgg19(part, LAYERS)] for part in parts))]


def floor_of(path):
    photo = load_image(path)
    photo = evened(resized(photo, min(1, SIZE / min(photo.shape[2:]))))
    tops, lefts = ([i * (side - CROP) // (GRID - 1) for i in range(GRID)] for side in photo.shape[2:])
    targets = [layer.mean(0) for layer in grams(crops(photo, CROP))]
    layers = grams([photo[..., y : y + CROP, x : x + CROP] for y in tops for x in lefts])
    return statistics.median(
        statistics.mean(float((layer[drawn].mean(0) - target).norm() / target.norm()) for layer, target in zip(layers, targets))
        for drawn in torch.randint(GRID**2, (DRAWS, 9))
    )


torch.manual_seed(1)
torch.set_grad_enabled(False)
floors = []
for path in photos:
    floors.append(floor_of(path))
    print(f"{Path(path).stem} {floors[-1]:.3f}", flush=True)
print(f"median {statistics.median(floors):.3f}")
