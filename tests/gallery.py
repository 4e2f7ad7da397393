"""Draws docs/gallery/NAME.webp for each shipped scan named, or of all."""

import subprocess
import sys
import tempfile

import yaml

from program import ROOT, floqscan

WIDTH = 480
MOST_POINTS = 128  # along each side of a map; a small picture shows no more
COSTLY = {"measles-attractors": 48}
OUTPUTS = {"age-terms": ["attack_rate"]}  # where the first says little


def coarse_flags(name):
    scan = yaml.safe_load((ROOT / "scans" / f"{name}.yaml").read_text(encoding="utf-8"))
    ranges = {key: axis for key, axis in scan.get("axes", {}).items() if isinstance(axis, dict)}
    if len(ranges) < 2:
        return
    for key, axis in ranges.items():
        points = min(axis["points"], COSTLY.get(name, MOST_POINTS))
        yield f"--vary={key}={axis['from']}:{axis['to']}:{points}:{axis.get('scale', 'linear')}"


def draw(name, folder):
    result, picture = f"{folder}/{name}.h5", f"{folder}/{name}.png"
    floqscan("run", f"{ROOT}/scans/{name}.yaml", *coarse_flags(name), "--no-plot", "-o", result)
    floqscan("plot", result, *OUTPUTS.get(name, []), "-o", picture)
    small = ROOT / "docs" / "gallery" / f"{name}.webp"
    shrink = ["cwebp", "-quiet", "-sharp_yuv", "-q", "80", "-resize", str(WIDTH), "0"]
    subprocess.run([*shrink, picture, "-o", small], check=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or sorted(path.stem for path in ROOT.glob("scans/*.yaml")):
            print(name, flush=True)
            draw(name, scratch)
