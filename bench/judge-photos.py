"""judge-photos.py TOOLS PHOTO RESULT SCALE [PHOTO RESULT SCALE]...: one line of judge_large.py's scores for each."""
import json
import sys

tools, *words = sys.argv[1:]
sys.path.insert(0, tools)
from judge_large import judge_large, load_image

for photo, result, scale in zip(words[::3], words[1::3], words[2::3]):
    print(json.dumps(judge_large(load_image(photo), load_image(result), float(scale))))
