"""Executes the notebooks, each in an empty folder. scripts/notebooks runs this.

A notebook must print what it holds, since its prose quotes those numbers. With --write it takes the
new outputs instead, made small and free of anything that belongs to this machine.
"""

import argparse
import base64
import difflib
import io
import os
import re
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode
from PIL import Image
from traitlets.config import Config

PROGRESS = re.compile(r"\r[^\r\n]*")
PLACE_OF_WARNING = re.compile(r"^\S+\.py:\d+: (.*\n)  .*\n", re.MULTILINE)


def printed(notebook: NotebookNode) -> list[str]:
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return "".join(one.text for one in outputs if one.get("name") == "stdout").splitlines()


def with_palette(encoded_png: str) -> str:
    picture = Image.open(io.BytesIO(base64.b64decode(encoded_png))).convert("RGB")
    file = io.BytesIO()
    picture.quantize(256, Image.Quantize.MEDIANCUT, kmeans=1).save(file, "png", optimize=True)
    return base64.b64encode(file.getvalue()).decode()


def tidy(cell: NotebookNode) -> None:
    for output in cell.outputs:
        if output.get("name") == "stderr":
            output.text = PROGRESS.sub("", PLACE_OF_WARNING.sub(r"\r\n\1", output.text)).strip()
        if "image/png" in output.get("data", {}):
            output.data["image/png"] = with_palette(output.data["image/png"])
    cell.outputs = [output for output in cell.outputs if output.get("text") != ""]


def execute(path: Path, writes: bool) -> bool:
    began = time.monotonic()
    notebook = nbformat.read(path, as_version=4)
    before, metadata = printed(notebook), dict(notebook.metadata)
    with tempfile.TemporaryDirectory() as folder:
        sockets = Config(KernelManager={"transport": "ipc", "ip": os.path.join(folder, "kernel")})
        NotebookClient(notebook, config=sockets, record_timing=False).execute(cwd=folder)
    print(f"{path.name}: {time.monotonic() - began:.0f} s", flush=True)
    if writes:
        notebook.metadata = metadata
        for cell in notebook.cells:
            if cell.cell_type == "code":
                tidy(cell)
        nbformat.write(notebook, path)
        return True
    changes = list(difflib.unified_diff(before, printed(notebook), "held", "now", lineterm=""))
    if changes:
        print(*changes, "Check its prose, and run: scripts/notebooks --write", sep="\n")
    return not changes


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/notebooks", description=__doc__)
    parser.add_argument("--write", action="store_true", help="store the new outputs")
    parser.add_argument("notebooks", nargs="*", type=Path, help="by default, all")
    arguments = parser.parse_args()
    paths = arguments.notebooks or sorted(Path(__file__).parent.glob("*.ipynb"))
    # Most of the time goes on compiling kernels, which takes one core.
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        agreements = list(pool.map(lambda path: execute(path, arguments.write), paths))
    return 0 if all(agreements) else 1


if __name__ == "__main__":
    sys.exit(main())
