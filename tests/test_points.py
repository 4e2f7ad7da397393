"""Lists of points, such as the draws from a fit."""

import re
from pathlib import Path

import numpy as np
import pytest
import xarray

from program import floqscan, values, write_model
from studies import run_file


def write_points(text, points="draws.csv", model="seir-seasonal", outputs=("R0",), **more):
    Path("draws.csv").write_text(text, encoding="utf-8")
    return write_model(
        {"model": model, "points": points, "outputs": list(outputs)} | more, "list.yaml"
    )


def test_info_gives_the_quantiles_and_the_share_above_the_threshold():
    random = np.random.default_rng(3)
    draws = np.column_stack([random.normal(110, 15, 5000), random.normal(0.3, 0.25, 5000)])
    text = "a,e\n" + "".join(f"{a!r},{e!r}\n" for a, e in draws.tolist())
    data = run_file(write_points(text, outputs=["R0", "growth_rate"], contours=[1.2]))
    np.testing.assert_array_equal(np.column_stack([data.a, data.e]), draws)
    assert values("seir-seasonal", ["R0"], {"a": draws[7, 0], "e": draws[7, 1]}) == [data.R0[7]]
    np.testing.assert_array_equal(data.R0_status != 0, draws[:, 1] > 1)
    report = floqscan("info", "study.h5").stdout
    for name, line in zip(("R0", "growth_rate"), re.findall("quantiles:(.*)", report), strict=True):
        found = [float(part.split()[1]) for part in line.split(",")]
        expected = np.nanquantile(data[name], [0.025, 0.25, 0.5, 0.75, 0.975])
        np.testing.assert_allclose(found, expected, rtol=1e-5)
        assert line in data.stdout
    for level in (1, 1.2):
        counts = f"({int((level < data.R0).sum())} of {int(data.R0.count())} points with a value)"
        assert re.search(rf"above {level}: [\d.]+% {re.escape(counts)}", report)
    floqscan("plot", "study.h5")
    floqscan("plot", "study.h5", "--show", "factors")


def test_a_result_repeats_without_its_csv():
    first = run_file(write_points("e,a\n0.1,120\n0.4,130\n", set={"b": "a/2"}))
    Path("draws.csv").unlink()
    Path("study.h5").replace("first.h5")
    xarray.testing.assert_equal(run_file("first.h5"), first)
    assert run_file("first.h5", "--set", "e=0").R0.values == pytest.approx([2, 2])


WRITERS = {
    "Stan": "# fit\nlp__,a,e\n# Step size = 0.4\n-7.1,120.5,0.1\n-7,130,0.25\n# 3 seconds\n",
    "R": '"","a","e"\n"1",120.5,0.1\n"2",130,0.25\n',
    "posterior": "a,e,.chain,.draw\n120.5,0.1,1,1\n130,0.25,1,2\n",
    "NumPy": "# a,e\n1.205e+02,1.0e-01\n1.3e+02,2.5e-01\n",
    "a spreadsheet": "\ufeffDraws;\r\na;e;\r\n120,5;0,1;\r\n130;0,25;\r\n;;\r\n",
    "export": "point\te\ta\n0\t0.1\t120.5\n1\t0.25\t130\n",
}


@pytest.mark.parametrize("writer", WRITERS)
def test_files_are_read_as_they_are_written(writer):
    data = run_file(write_points(WRITERS[writer], outputs=["x=a*e"]))
    assert (list(data.a), list(data.e)) == ([120.5, 130], [0.1, 0.25])


@pytest.mark.parametrize("columns", [["a"], {"a": "alpha"}])
def test_columns_can_be_chosen_and_renamed(columns):
    points = {"file": "draws.csv", "columns": columns}
    data = run_file(write_points("note,a,alpha\nfirst,1,2\n,inf,inf\n", points, outputs=["x=1/a"]))
    assert list(data.x) == [1 if columns == ["a"] else 0.5, 0]


def test_a_column_may_be_an_entry_of_an_array():
    model = {"groups": {"g": 2}, "arrays": {"C": [[1, 2], [3, 4]]}, "states": {"u": 1}}
    path = write_model(model | {"equations": {"u": "-u"}})
    data = run_file(write_points('"C[1, 2]"\n5\n', model=path, outputs=["x=C[1,2] + C[2,1]"]))
    assert list(data.x) == [8]


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("a,pssi\n1,2\n", "draws.csv:1:3", "did you mean 'psi'?"),
        ("a,weight\n1,2\n", "draws.csv:1:3", "columns: [...]"),
        ("a,a\n1,2\n", "draws.csv:1:3", "appears twice"),
        ("a,b\n1,2\n", "draws.csv:1:3", "also under 'set'"),
        ("chain\n1\n", "draws.csv:1:1", "no column is named after a parameter"),
        ("1,2\n3,4\n", "draws.csv:1:1", "need a header"),
        ("a,e\n", "list.yaml:2:9", "holds no points"),
        ("a,e\n1,2\n1,NA\n", "draws.csv:3:3", "missing value"),
        ("a,e\nNA,NA\n1,2\n", "draws.csv:2:1", "missing value"),
        ("a,e\nx,y\n1,2\n", "draws.csv:2:1", "'x'"),
        ("a,e\n1,2\n1,0,5\n", "draws.csv:3:5", "3 cells, and the header 2"),
        ("a,e,lp__\n1,2,3\n1,3\n", "draws.csv:3:1", "2 cells, and the header 3"),
    ],
)
def test_a_bad_file_is_refused_at_its_place(text, place, words):
    message = floqscan("run", write_points(text, set={"b": 90}), status=2).stderr
    assert place in message
    assert words in message
    assert not list(Path().glob("*.h5*"))
