"""judge-many.py TOOLS SHEET EXEMPLAR RESULT [EXEMPLAR RESULT]...: one line of scores per pair, and a contact sheet."""
import json
import sys

from PIL import Image

tools, sheet_path, *paths = sys.argv[1:]
sys.path.insert(0, tools)
from judge import judge, load_image

pairs = list(zip(paths[::2], paths[1::2]))
CELL, COLUMNS = 256, 4
sheet = Image.new("RGB", (COLUMNS * (CELL + 140), -(-len(pairs) // COLUMNS) * (CELL + 8)), "white")
for index, (exemplar, result) in enumerate(pairs):
    print(json.dumps(judge(load_image(exemplar), load_image(result))))
    left, top = index % COLUMNS * (CELL + 140), index // COLUMNS * (CELL + 8)
    sheet.paste(Image.open(exemplar).convert("RGB").crop((0, 0, 128, 128)), (left, top))
    # Tiled, with a corner of the result in the middle of the cell, so that a seam would show.
    picture, cell = Image.open(result).convert("RGB"), Image.new("RGB", (CELL, CELL))
    for y in range(CELL // 2 % picture.height - picture.height, CELL, picture.height):
        for x in range(CELL // 2 % picture.width - picture.width, CELL, picture.width):
            cell.paste(picture, (x, y))
    sheet.paste(cell, (left + 132, top))
sheet.save(sheet_path)
