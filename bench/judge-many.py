"""judge-many.py TOOLS SHEET EXEMPLAR RESULT [EXEMPLAR RESULT]...: one line of scores per pair, and a contact sheet."""
import json
import sys

import torch
from PIL import Image

tools, sheet_path, *paths = sys.argv[1:]
sys.path.insert(0, tools)
from judge import judge, load_image


def autocorrelation(image, reach):
    """Of the brightness less its mean, over the overlap, for shifts up to `reach`; 1 at no shift."""
    grey = image[0].mean(0) - image.mean()
    size = [2 * side for side in grey.shape]
    sums, counts = (torch.fft.irfft2(torch.fft.rfft2(x, size).abs() ** 2) for x in (grey, torch.ones_like(grey)))
    sums, counts = (x.roll((reach, reach), (0, 1))[: 2 * reach + 1, : 2 * reach + 1] for x in (sums, counts))
    return sums / counts / grey.square().mean()


def structure(exemplar, result):
    """The autocorrelation error: 0 for the same regularity, about 1 for none."""
    reach = min(*exemplar.shape[2:], *result.shape[2:]) // 2
    ours, theirs = autocorrelation(result, reach), autocorrelation(exemplar, reach)
    return float((ours - theirs).norm() / theirs.norm())


pairs = list(zip(paths[::2], paths[1::2]))
CELL, COLUMNS = 256, 4
sheet = Image.new("RGB", (COLUMNS * (CELL + 140), -(-len(pairs) // COLUMNS) * (CELL + 8)), "white")
for index, (exemplar, result) in enumerate(pairs):
    images = load_image(exemplar), load_image(result)
    print(json.dumps({**judge(*images), "structure": structure(*images)}))
    left, top = index % COLUMNS * (CELL + 140), index // COLUMNS * (CELL + 8)
    sheet.paste(Image.open(exemplar).convert("RGB").crop((0, 0, 128, 128)), (left, top))
    # Tiled, with a corner of the result in the middle of the cell, so that a seam would show.
    picture, cell = Image.open(result).convert("RGB"), Image.new("RGB", (CELL, CELL))
    for y in range(CELL // 2 % picture.height - picture.height, CELL, picture.height):
        for x in range(CELL // 2 % picture.width - picture.width, CELL, picture.width):
            cell.paste(picture, (x, y))
    sheet.paste(cell, (left + 132, top))
sheet.save(sheet_path)
