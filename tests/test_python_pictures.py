"""floqscan.plot draws from a Dataset what the command draws from the file."""

from pathlib import Path

import numpy as np
import pytest

import floqscan
import program

pytestmark = pytest.mark.filterwarnings("ignore::floqscan.FloqscanWarning")

SEIR = "seir-seasonal"
AXES = {"e": np.linspace(0, 1.2, 13), "c": np.geomspace(10, 365, 8), "a": [120, 150]}
FACTORS = {"a": {"uniform": [100, 200]}, "c": {"loguniform": [10, 365]}}


def by_command(*arguments):
    program.floqscan("plot", *arguments, "-o", "command.png")
    return Path("command.png").read_bytes()


@pytest.fixture
def grid():
    return floqscan.scan(SEIR, vary=AXES, compute=["R0", "multipliers"], path="grid.h5")


@pytest.fixture
def study():
    request = {"factors": FACTORS, "samples": 64, "second_order": True, "compute": "x=a*log(c)"}
    return floqscan.study(SEIR, **request, path="study.h5")


def test_a_grid(grid):
    assert floqscan.plot(grid).png == floqscan.plot(Path("grid.h5")).png == by_command("grid.h5")
    picture = floqscan.plot(grid, "multipliers[2]", at={"a": np.int64(150)}, contour=[])
    assert picture.png == by_command("grid.h5", "multipliers[2]", "--at=a=150", "--contour=none")
    picture = floqscan.plot(grid, contour=np.array([1.1, 1.2]), path=Path("map.svg"))
    assert picture.png == by_command("grid.h5", "--contour=1.1,1.2")
    assert "<svg" in Path("map.svg").read_text()
    assert picture._repr_png_()[0] == picture.png


def test_a_figure_for_a_paper(grid):
    words = {"title": "", "label": {"e": "forcing, ε = x"}, "range": (0.5, 2)}
    flags = ["--title=", "--label=e=forcing, ε = x", "--range=0.5:2", "--contour=R0=1.1,R0=1.2"]
    expected = by_command("grid.h5", "multipliers", *flags)
    for contour in ({"R0": [1.1, 1.2]}, ["R0=1.1", "R0=1.2"]):
        assert floqscan.plot(grid, "multipliers", contour=contour, **words).png == expected
    with pytest.raises(floqscan.InputError, match="range= takes"):
        floqscan.plot(grid, range=(2, 1))
    with pytest.raises(floqscan.InputError, match="takes a string"):
        floqscan.plot(grid, label={"e": None})


@pytest.mark.parametrize("view", ["indices", "pairs", "convergence", "factors", "a"])
def test_the_words_of_a_study(study, view):
    changes = [{}, {"title": ""}, {"label": {"x": "size"}}, {"label": {"a": "contacts"}}]
    assert len({floqscan.plot(study, show=view, **words).png for words in changes}) == len(changes)


def test_options_that_a_study_has_no_place_for(study):
    for view in ("histogram", "c"):
        with pytest.raises(floqscan.InputError, match="no label for 'a'"):
            floqscan.plot(study, show=view, label={"a": "contacts"})
    with pytest.raises(floqscan.InputError, match="is for a grid"):
        floqscan.plot(study, range=(0, 1))


def test_the_title_is_an_attribute(grid):
    renamed = grid.assign_attrs(title="Mine", remark=None)
    floqscan.scan({"model": SEIR, "about": "Mine"}, vary=AXES, compute="R0", path="mine.h5")
    assert floqscan.plot(renamed).png == by_command("mine.h5")


def test_a_slice_is_drawn_as_a_scan_of_those_points(grid):
    part = grid.isel(e=[0, 1, 2, 5, 7, 8, 12]).sel(a=150).transpose("c", "e", ...)
    axes = {"c": AXES["c"], "e": part.e, "a": 150}
    floqscan.scan(SEIR, vary=axes, compute="R0", path="part.h5")
    assert floqscan.plot(part).png == by_command("part.h5")


def test_masked_points_are_marked_alike(grid):
    whole = grid.where(grid.R0 > 1.2)
    only_values = grid.assign(R0=whole.R0).where(grid.R0_status == "ok")
    assert floqscan.plot(whole).png == floqscan.plot(only_values).png != floqscan.plot(grid).png


@pytest.mark.parametrize("view", ["indices", "pairs", "convergence", "factors", "histogram"])
def test_a_study(study, view):
    expected = by_command("study.h5", "--show", view)
    assert floqscan.plot(study, show=view).png == expected
    assert floqscan.plot(study.transpose(), show=view).png == expected


def test_some_of_a_list_of_points():
    points = floqscan.scan(SEIR, points={"a": np.arange(40)}, compute="x=a^2")
    floqscan.scan(SEIR, points={"a": np.arange(10, 40)}, compute="x=a^2", path="part.h5")
    assert floqscan.plot(points.isel(point=slice(10, None))).png == by_command("part.h5")


def test_what_cannot_be_drawn_truly_is_refused(grid, study):
    for result in (
        grid[["R0"]],
        grid.drop_vars("e"),
        study.isel(factor=[1, 0]),
        study.isel(point=slice(9)),
        study.isel(sample_size=slice(1, None)),
        floqscan.evaluate(SEIR, compute="x=a"),
    ):
        with pytest.raises(floqscan.InputError, match="xarray's own"):
            floqscan.plot(result)
    with pytest.raises(floqscan.InputError, match=r"plot\(result, 'R0'\)"):
        floqscan.plot(grid.R0)
    with pytest.raises(floqscan.InputError, match="did you mean 'R0'"):
        floqscan.plot(grid, "r0")
