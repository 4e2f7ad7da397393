"""Bad input ends with status 2 and a message that shows the place, and changes no file.

In the tables, a ‸ stands just before the character that the message must point at.
"""

from pathlib import Path

import pytest

from program import floqscan

MARK = "‸"

MODEL = """\
period: 1
parameters:
  beta: 150
  gamma: 100
define:
  contact: beta*(1 + cos(2*pi*t)/2)
states: {S: 0.999, I: 0.001, R: 0}
infected: [I]
flows:
  - S -> I: contact*S*I
  - I -> R: gamma*I
"""

SCAN = """\
model: model.yaml
set: {gamma: 90}
axes:
  beta: {from: 100, to: 200, points: 3}
outputs:
  - R0
"""

AXES = "axes:\n  beta: {from: 100, to: 200, points: 3}\n"


def study(method="sobol", factor="beta: {uniform: [1, 2]}"):
    return f"study: {{method: {method}}}\nfactors:\n  {factor}\n"


# Each row: the text to replace, its replacement, and words of the message.
MODEL_MISTAKES = {
    "misspelt name": ("gamma*I", "‸gama*I", "did you mean 'gamma'?"),
    "misspelt function": ("cos(", "‸coss(", "did you mean 'cos'?"),
    "misspelt state": ("I -> R", "I -> ‸r", "did you mean 'R'?"),
    "misspelt key": ("infected:", "‸infectd:", "did you mean 'infected'?"),
    "unclosed bracket": ("gamma*I", "gamma*‸(I", "unbalanced bracket"),
    "unopened bracket": ("gamma*I", "gamma*I‸)", "unbalanced bracket"),
    "missing operator": ("gamma*I", "gamma ‸I", "write products with *"),
    "decimal comma": ("gamma: 100", "gamma: 99‸,5", "decimals are written with a point"),
    "circular definition": ("beta*(1", "‸contact*(1", "circular definition: contact -> contact"),
    "circular parameter": ("gamma: 100", "‸gamma: 2*gamma", "circular definition"),
    "split at a comma": ("gamma*I", "{rate: min(gamma‸, beta)*I}", "put it in quotes"),
    "wrong period": (
        "I -> R: gamma*I",
        "‸I -> R: gamma*(2 + cos(t))*I",
        "the rate of 'I -> R' does not repeat with the period",
    ),
    "parameter in t": ("gamma: 100", "gamma: ‸100 + t", "use 'define'"),
    "name used twice": ("contact:", "‸beta:", "'beta' is already a parameter"),
    "reserved name": ("gamma: 100", "‸t: 100", "'t' is built in"),
    "no arrow": ("I -> R", "‸I to R", "FROM -> TO"),
    "tab": ("  beta:", "‸\tbeta:", "indent with spaces"),
    "code fence": ("period:", "‸```yaml\nperiod:", "remove the ```"),
    "groups": ("flows:", "groups: {age: ‸0}\nflows:", "a whole number"),
    "index": ("gamma*I", "gamma*I‸[1]", "takes no index"),
    "shape without a stay": ("gamma*I", "{rate: gamma*I, ‸shape: 2}", "needs 'after'"),
    "discrete flows": ("flows:", "time: discrete\n‸flows:", "no flows, stays or events"),
    "kind of time": ("flows:", "time: ‸weekly\nflows:", "continuous or discrete"),
}

SCAN_MISTAKES = {
    "missing model": ("model.yaml", "‸sir-seasnal", "did you mean 'sir-seasonal'?"),
    "misspelt key": ("axes:", "‸axis:", "did you mean 'axes'?"),
    "misspelt setting": ("gamma:", "‸gamme:", "did you mean 'gamma'?"),
    "misspelt axis": ("beta:", "‸Beta:", "did you mean 'beta'?"),
    "misspelt quantity": ("R0", "‸final_sise", "did you mean 'final_size'?"),
    "misspelt state": ("R0", "peak(‸i)", "did you mean 'I'?"),
    "unclosed bracket": ("R0", "peak‸(I", "unbalanced bracket"),
    "split at a comma": ("\n  - R0", " [at(I‸, 1)]", "put it in quotes"),
    "circular setting": ("90", "‸gamma/2", "circular definition"),
    "no points": ("points: 3", "points: ‸0", "the axis is empty"),
    "no values": ("beta: {from: 100, to: 200, points: 3}", "‸beta: []", "is empty"),
    "fractional points": ("points: 3", "points: ‸2.5", "whole number"),
    "too many points": ("points: 3", "points: ‸1e20", "the limit is"),
    "log of zero": ("from: 100", "scale: log, from: ‸0", "must be above 0"),
    "set and varied": ("beta:", "‸gamma:", "both 'set' and 'axes'"),
    "name used twice": ("R0", "z: R0\n  - ‸z: final_size", "two outputs are named 'z'"),
    "tolerance": ("axes:", "tol: ‸1e-20\naxes:", "between 1e-14 and 0.1"),
    "points and axes": ("axes:", "points: draws.csv\n‸axes:", "only one of"),
    "study and axes": ("axes:", "study: sobol\n‸axes:", "only one of"),
    "factors alone": ("axes:", "‸factors: {}\naxes:", "factors need a study"),
    "no factors": (AXES, "‸study: sobol\n", "a study needs factors"),
    "misspelt method": (AXES, "study: {method: ‸sobel}\n", "did you mean 'sobol'?"),
    "no method": (AXES, "‸study: {samples: 8}\n", "needs a method"),
    "misspelt factor": (AXES, study(factor="‸betta: {uniform: [1, 2]}"), "did you mean 'beta'?"),
    "factor that is set": (AXES, study(factor="‸gamma: {uniform: [1, 2]}"), "also under 'set'"),
    "no distribution": (AXES, study(factor="‸beta: [1, 2]"), "needs a distribution"),
    "misspelt law": (AXES, study(factor="beta: {‸unifrom: [1, 2]}"), "did you mean 'uniform'?"),
    "two laws": (AXES, study(factor="beta: {uniform: [1, 2], ‸normal: [1, 2]}"), "two distrib"),
    "reversed ends": (AXES, study(factor="beta: {‸uniform: [2, 1]}"), "low end must be below"),
    "loguniform from zero": (AXES, study(factor="beta: {‸loguniform: [0, 1]}"), "above 0"),
    "no spread": (AXES, study(factor="beta: {‸normal: [1, 0]}"), "deviation must be above 0"),
    "no mode": (AXES, study(factor="beta: {‸triangular: [1, 2]}"), "[low, mode, high]"),
    "mode last": (AXES, study(factor="beta: {‸triangular: [1, 3, 2]}"), "mode must lie between"),
    "all cut off": (AXES, study(factor="beta: {‸uniform: [1, 2], min: 3}"), "leave nothing"),
    "huge lognormal": (AXES, study(factor="beta: {‸lognormal: [900, 9]}"), "natural logarithm"),
    "half a sample": (AXES, study("sobol, samples: ‸8.5"), "whole number"),
    "too few to regress": (AXES, study("prcc, samples: ‸3"), "whole number from 4"),
    "negative seed": (AXES, study("sobol, seed: ‸-1"), "the seed must be"),
    "odd levels": (AXES, study("morris, levels: ‸5"), "must be even"),
    "levels of Sobol": (AXES, study("sobol, levels: ‸4"), "only the method 'morris'"),
    "pairs of Morris": (AXES, study("morris, second_order: ‸true"), "only the method 'sobol'"),
    "per cent failed": (AXES, study("sobol, max_failed: ‸5"), "from 0 to 1"),
    "no points file": (AXES, "points: ‸draws.csv\n", "cannot read"),
}

FLAG_MISTAKES = [
    ("--set", "gama=1", "did you mean 'gamma'?"),
    ("--set", "gamma", "NAME=VALUE"),
    ("--set", "gamma=0/0", "not a number"),
    ("--vary", "beta=", "the axis is empty"),
    ("--vary", "beta=1:2", "FROM:TO:POINTS"),
    ("--compute", "RO", "did you mean 'R0'?"),
    ("--compute", "peak(I", "unbalanced bracket"),
    ("--tol", "tight", "expected a number"),
    ("--device", "every", "cpu, gpu, all or a number"),
    ("--precision", "half", "'double' or 'single'"),
]


@pytest.fixture(autouse=True)
def _files(_own_folder):
    Path("model.yaml").write_text(MODEL, encoding="utf-8")
    Path("scan.yaml").write_text(SCAN, encoding="utf-8")
    Path("old.h5").write_text("an earlier result", encoding="utf-8")


def folder_contents():
    return {path: path.read_bytes() for path in Path().iterdir()}


def refusal(*arguments):
    """The message of a command that must be refused and leave the folder as it was."""
    before = folder_contents()
    done = floqscan(*arguments, status=2)
    assert done.stdout == ""
    assert folder_contents() == before
    return done.stderr


def spoil(name, old, new):
    """Makes the change in a file, and returns the marked place and the line it is on."""
    text = Path(name).read_text(encoding="utf-8")
    assert text.count(old) == 1
    before, after = text.replace(old, new).split(MARK)
    Path(name).write_text(before + after, encoding="utf-8")
    lines = before.split("\n")
    line = lines[-1] + after.split("\n")[0]
    return f"{name}:{len(lines)}:{len(lines[-1]) + 1}: ", line.strip()


def test_the_unspoilt_files_are_valid():
    assert "F[I, I] = contact*S" in floqscan("check", "scan.yaml").stdout


@pytest.mark.parametrize("command", ["check", "run -o old.h5 --force"])
@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        pytest.param(f"{kind}.yaml", *row, id=f"{kind}: {label}")
        for kind, table in (("model", MODEL_MISTAKES), ("scan", SCAN_MISTAKES))
        for label, row in table.items()
    ],
)
def test_a_mistake_in_a_file(command, name, old, new, words):
    place, line = spoil(name, old, new)
    message = refusal(*command.split(), "scan.yaml")
    assert place in message
    assert words in message
    assert line in message


@pytest.mark.parametrize(("flag", "value", "words"), FLAG_MISTAKES)
def test_a_mistake_in_a_flag(flag, value, words):
    message = refusal("run", "scan.yaml", flag, value, "-o", "old.h5", "--force")
    assert f"{flag}: " in message
    assert words in message


@pytest.mark.parametrize(
    ("path", "words"),
    [("old.h5", "--force"), ("nowhere/new.h5", "cannot write"), ("old.h5/new.h5", "cannot write")],
)
def test_an_output_that_cannot_be_written(path, words):
    message = refusal("run", "scan.yaml", "-o", path)
    assert path in message
    assert words in message


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b"a,b\n1,2\n", "key: value"),
        (b"\x89HDF\r\n\x1a\n", "damaged"),
    ],
)
def test_a_file_of_another_kind(content, words):
    Path("other").write_bytes(content)
    assert words in refusal("run", "other")
