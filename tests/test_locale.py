"""Nothing depends on the locale, whether the environment or an embedding program sets it."""

import os
import re
import subprocess
from pathlib import Path

from program import PROGRAM, floqscan

PLAIN = {"LC_ALL": "C"}
COMMA = {"LC_ALL": "tr_TR.UTF-8", "LOCPATH": str(PROGRAM.parent / "locales")}

FILES = {
    "heat.csv": "ILK;ISI\nAPRIL;1,25\nOCT;0,75\n",
    "model.yaml": """\
time_unit: month
period: 12
parameters:
  a: {value: 1.5, max: 2.25}
  b: 0.5
tables:
  heat: {file: heat.csv, time: ilk, value: isi}
states: {S: 0.999, I: 1.0e-3}
infected: [I]
flows:
  - S -> I: a*heat(t)*(1 + 0.25*cos(2*pi*t/12))*S*I
  - I ->: b*I
""",
    "scan.yaml": """\
model: model.yaml
axes: {a: [0.75, 1.5, 2.5]}
outputs: [R0, x: b/2.5]
tol: 2.5e-8
contours: 1.25
""",
}


def write_files(folder):
    folder.mkdir(exist_ok=True)
    for name, text in FILES.items():
        (folder / name).write_text(text, encoding="utf-8")


def made_in(folder):
    """The pictures, without the date that a PDF holds."""
    pictures = (path for path in folder.iterdir() if path.suffix in (".svg", ".pdf", ".png"))
    return {path.name: re.sub(rb"\(D:\d+.*?\)", b"", path.read_bytes()) for path in pictures}


def embed(name, locale):
    folder = Path(name).resolve()
    write_files(folder)
    # The driver's cache starts empty too, so the first run compiles under its locale.
    caches = {
        "FLOQSCAN_CACHE": str(folder / "cache"),
        "POCL_CACHE_DIR": str(Path("pocl").resolve()),
    }
    done = subprocess.run(
        [PROGRAM.parent / "embedder"],
        cwd=folder,
        env=os.environ | locale | caches,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return folder, done


def test_a_program_that_has_set_its_locale():
    (comma_folder, comma), (plain_folder, plain) = embed("comma", COMMA), embed("plain", PLAIN)
    assert (comma.stderr, plain.stderr) == ("0,5", "0.5")
    assert comma.stdout == plain.stdout
    for words in ("b = 0.75", "\n0.25,", "between 1e-14 and 0.1", "\n1.5,0.75,"):
        assert words in comma.stdout
    assert made_in(comma_folder) == made_in(plain_folder)
    assert len(made_in(comma_folder)) == 4
    # A cached kernel is named after its source.
    kernels = [sorted(os.listdir(folder / "cache")) for folder in (comma_folder, plain_folder)]
    assert kernels[0] == kernels[1] != []


def test_the_command_under_lc_all():
    def outcome(locale):
        floqscan("run", "scan.yaml", "--vary", "b=0.5,0.75", "--force", "--no-plot", env=locale)
        commands = [
            "check scan.yaml",
            "eval model.yaml --set b=0.75 --compute R0 --compute a/4",
            "eval model.yaml --set b=0.75 --compute R0 --compute a/4 --json",
            "export scan.h5",
            "info scan.h5",
            "plot scan.h5 R0 -o map.svg",
            "plot scan.h5 R0 -o map.pdf",
        ]
        texts = [floqscan(*command.split(), env=locale).stdout for command in commands]
        message = floqscan("run", "scan.yaml", "--tol", "0.5", env=locale, status=2).stderr
        return [*texts, message], made_in(Path())

    mark = subprocess.check_output(["locale", "decimal_point"], env=os.environ | COMMA, text=True)
    assert mark == ",\n"
    write_files(Path())
    texts, pictures = outcome(COMMA)
    assert '"value": 0.375' in texts[2]
    assert (texts, pictures) == outcome(PLAIN)
