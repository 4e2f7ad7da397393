"""The limits of docs/files.md: input at a limit is accepted, and input past it is refused.

Several of these inputs would take longer than anyone can wait if their limit were not enforced.
"""

import os
from pathlib import Path

import pytest

from program import floqscan


def lines(pattern, count):
    """Lines 1 to `count`; {i} is the line's number, {h} the one before and {j} the one after."""
    return "".join(f"  {pattern.format(h=i - 1, i=i, j=i + 1)}\n" for i in range(1, count + 1))


def wide_sum(pattern, first, end):
    """Bracketed in halves, so that it is long without being deep."""
    if end - first == 1:
        return pattern.format(first)
    middle = (first + end) // 2
    return f"({wide_sum(pattern, first, middle)}+{wide_sum(pattern, middle, end)})"


def model(rate="a", parameters="", define="", states="", flows="", outputs=""):
    return (
        f"period: 1\nparameters:\n  a: 3\n  p0: a\n{parameters}"
        f"define:\n  d0: a*(2 + cos(2*pi*t))*S\n{define}"
        f"states:\n  S: 1\n  I: 0.01\n{states}infected: [I]\n"
        f"flows:\n  - S -> I: ({rate})*S*I\n  - I ->: I\n{flows}outputs:\n  o0: R0\n{outputs}"
    )


def padded(size):
    return model().ljust(size, "\n")


def scan_with_axes(count):
    Path("many.yaml").write_text(model(parameters=lines("p{i}: 1", 40)))
    return "model: many.yaml\naxes:\n" + lines("p{i}: [1]", count)


def aliases(count):
    return "model: sir\ncontours: [&x 1" + ", *x" * (count - 1) + "]"


def check(text, status):
    Path("input.yaml").write_text(text)
    return floqscan("check", "input.yaml", status=status)


# Each row: a file of a given size, the largest size, and words of the refusal.
EXACT = {
    "bytes": (padded, 1 << 20, "limit of 1 MiB"),
    "keys": (lambda n: model(define=lines("d{i}: 1", n - 1)), 4096, "more than 4096 keys"),
    "aliases": (aliases, 10000, "more than 10000 anchors and aliases"),
    "states": (lambda n: model(states=lines("X{i}: 0", n - 2)), 64, "at most 64 states"),
    "flows": (lambda n: model(flows=lines("- I ->: I", n - 2)), 4096, "at most 4096 flows"),
    "tables": (
        lambda n: model() + "tables:\n" + lines("x{i}: {{times: [0], values: [1]}}", n),
        256,
        "at most 256 tables",
    ),
    "outputs": (lambda n: model(outputs=lines("o{i}: a", n - 1)), 1000, "at most 1000 outputs"),
    "requests": (lambda n: "model: sir\noutputs:\n" + lines("o{i}: a", n), 1000, "at most 1000"),
    "uses": (lambda n: model(outputs=lines("o{i}: o{h}", n - 1)), 32, "more than 32 deep"),
    "axes": (scan_with_axes, 31, "at most 31 axes"),
    "points": (
        lambda n: f"model: sir\naxes: {{a: {{from: 1, to: 2, points: {n}}}}}",
        10**15,
        "the limit is 1e+15",
    ),
}

EXCESSIVE = {
    "nested lists": ("a: " + "[" * 100000, "nested more than 32 deep"),
    "aliases that double": (
        "all:\n  - &a0 x\n" + lines("- &a{i} [*a{h}, *a{h}]", 99),
        "aliases repeat more than 1 MiB",
    ),
    "aliases of a long text": (
        model(define=f"  x: &x {wide_sum('a', 0, 5000)}\n" + lines("d{i}: *x", 4000)),
        "aliases repeat more than 1 MiB",
    ),
    "brackets": (model("(" * 100000), "nested too deeply"),
    "signs": (model("-" * 100000 + "a"), "nested too deeply"),
    "powers": (model("a^" * 100000 + "a"), "nested too deeply"),
    "a long sum": (model("a+" * 100000 + "a"), "too long"),
    "a wide sum": (model(wide_sum("S/(I+{})", 0, 30000)), "more than 20000 distinct"),
    "definitions in a chain": (model(define=lines("d{i}: 1+d{j}", 4000)), "nested too deeply"),
    "weights in a chain": (
        model(
            define=lines("d{i}: by_age(E, " + "-" * 150 + "d{j})", 4000),
            states="  E: 0\n",
            flows="  - E -> I: {after: 1}\n",
        ),
        "nested too deeply",
    ),
    "tables in a chain": (
        model()
        + "tables:\n"
        + lines("x{i}: {{times: [0], values: [" + "-" * 150 + "x{j}(0)]}}", 256),
        "nested too deeply",
    ),
    "settings in a chain": (
        model(outputs=lines("o{i}: " + "with(" * 190 + "o{j}" + ", a=1)" * 190, 30)),
        "nested too deeply",
    ),
    "outputs that double": (
        model(outputs=lines("o{i}: o{j}+o{j}", 30) + "  o31: a\n"),
        "more than 10000 times",
    ),
    "quantities that double": (model(outputs=lines("o{i}: o{h}+o{h}", 30)), "2000 quantities"),
    "solves that double": (
        model(outputs=lines("o{i}: with(o{h}, a=a+1) + with(o{h}, a=2*a)", 30)),
        "more than 2000 quantities or solves",
    ),
    "a long output": (model(outputs=f"  x: {wide_sum('a', 0, 100000)}\n"), "256 KiB"),
}

EQUATIONS = """\
states: {S: 1, I: 1}
infected: [I]
equations: {S: -SUM, I: SUM - I}
new_infections: {I: SUM}
"""

LARGE = {
    "many new infections": EQUATIONS.replace("SUM", wide_sum("{}*S*I", 1, 2000)),
    "sums that double": model("d200", define=lines("d{i}: d{h} + d{h}", 200)),
    "products that double": model("d200", define=lines("d{i}: sin(d{h})*d{h} - d{h}/3", 200)),
    "parameters that double": model("p200", parameters=lines("p{i}: p{h} + p{h}", 200)),
    "parameters in a chain": model("p1", parameters=lines("p{i}: p{j} + 1", 4000) + "  p4001: a\n"),
}


@pytest.mark.parametrize("name", EXACT)
def test_a_limit_is_exact(name):
    make, most, words = EXACT[name]
    check(make(most), status=0)
    assert words in check(make(most + 1), status=2).stderr


@pytest.mark.parametrize("name", EXCESSIVE)
def test_excess_is_refused_at_its_place(name):
    text, words = EXCESSIVE[name]
    message = check(text, status=2).stderr
    assert words in message
    assert "input.yaml:" in message
    assert len(message) < 1000


@pytest.mark.parametrize("name", LARGE)
def test_a_large_model_within_the_limits_is_described(name):
    report = check(LARGE[name], status=0).stdout
    assert "F[I, I] = " in report
    assert len(report) < 200000


@pytest.mark.parametrize(
    ("points", "under"),
    [(10**15, ()), (10**6, ("sh", "-c", 'ulimit -f 1000 && exec "$@"', "sh"))],
    ids=["disk", "ulimit"],
)
def test_a_result_that_cannot_fit_is_refused_before_the_run(points, under):
    done = floqscan("run", "sir", "--vary", f"a=1:2:{points}", status=2, under=under)
    assert "there is room for" in done.stderr
    assert os.listdir() == []
