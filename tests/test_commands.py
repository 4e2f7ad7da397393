"""Each command as a user meets it: its words, its streams, its files and its exit status."""

import contextlib
import csv
import fcntl
import json
import math
import os
import pty
import re
import signal
import struct
import subprocess
import termios
import time
from pathlib import Path

import h5py
import pytest

from program import ROOT, floqscan, read_model, started, write_model

COMMANDS = [
    "run",
    "eval",
    "simulate",
    "check",
    "plot",
    "info",
    "export",
    "merge",
    "models",
    "scans",
    "devices",
]
MAP = ["seir-seasonal", "--vary", "e=0:1:8", "--vary", "c=10:365:7:log", "--compute", "R0"]
# Far more work than any test waits for. Its file is sparse until points are stored.
LONG = [
    *["seir-seasonal", "--vary", "e=0:1:4000", "--vary", "c=10:365:4000"],
    *["--compute", "final_size", "--tol", "1e-11"],
]
SIGNATURES = {"png": b"\x89PNG", "svg": b"<?xml", "pdf": b"%PDF"}

needs_full_disk = pytest.mark.skipif(not Path("/dev/full").exists(), reason="no /dev/full")


def files():
    return sorted(path.name for path in Path().iterdir())


def rows(text):
    return list(csv.DictReader(text.splitlines()))


@pytest.fixture
def result():
    floqscan("run", *MAP, "--compute", "multipliers", "-o", "map.h5", "--no-plot")
    return "map.h5"


def wait_for_draft(process):
    while not any(name.endswith(".part") for name in files()):
        assert process.poll() is None, process.communicate()
        time.sleep(0.01)


def on_terminal(*arguments, columns=80, interrupt_at=None, **variables):
    """What a terminal receives from both streams, with Ctrl-C once it has shown `interrupt_at`."""
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
    env = os.environ | {"TERM": "xterm", "NO_COLOR": "", "COLORTERM": ""} | variables
    expected_status = 130 if interrupt_at else 0
    shown = b""
    with started(*arguments, stdout=terminal, stderr=terminal, env=env) as process:
        os.close(terminal)
        with open(screen, "rb", buffering=0) as stream, contextlib.suppress(OSError):
            while block := stream.read(65536):  # Linux ends it with an error
                shown += block
                if interrupt_at and interrupt_at in shown:
                    process.send_signal(signal.SIGINT)
                    interrupt_at = None
        assert process.wait() == expected_status, shown
    return shown.decode()


# ---- Usage ----


@pytest.mark.parametrize("words", [[], ["--help"], ["-h"], ["help"]])
def test_help_lists_the_commands(words):
    listed = re.findall(r"^  (\w+)  ", floqscan(*words).stdout, re.MULTILINE)
    assert listed == [*COMMANDS, "help"]


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_and_its_flags_are_in_the_manual(command):
    text = floqscan(command, "--help").stdout
    assert text.startswith(f"usage: floqscan {command}")
    assert text == floqscan("help", command).stdout
    assert max(map(len, text.splitlines())) <= 80
    manual = "".join((ROOT / "docs" / name).read_text() for name in ("commands.md", "pictures.md"))
    assert set(re.findall(r"--[\w-]+", text)) <= set(re.findall(r"--[\w-]+", manual))


def test_version():
    assert re.fullmatch(r"floqscan \d+\.\d+\.\d+\n", floqscan("--version").stdout)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("rnu sir", "did you mean 'run'?"),
        ("help sim", "did you mean 'simulate'?"),
        ("calculate", "unknown command 'calculate'"),
        ("run sir --froce", "did you mean '--force'?"),
        ("eval sir --tolerance=1e-6", "did you mean '--tol'?"),
        ("eval sir --vary a=1,2", "eval has no flag '--vary'"),
        ("--quiet", "--quiet needs a command"),
        ("run sir --set", "--set needs a value"),
        ("run sir -o --force", "--output needs a value"),
        ("run sir --compute=", "--compute needs a value"),
        ("run sir --force=yes", "--force takes no value"),
        ("run", "run needs a scan or a model"),
        ("eval sir a=1", "unexpected argument 'a=1'"),
        ("devices cpu", "unexpected argument 'cpu'"),
        ("simulate sir", "--until"),
        ("merge a.h5 b.h5", "merge needs -o"),
    ],
)
def test_bad_usage_is_explained(line, message):
    done = floqscan(*line.split(), status=2)
    assert message in done.stderr
    assert (done.stdout, files()) == ("", [])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run sir-seasonl", "sir-seasonal"),
        ("models sir-seasonl", "sir-seasonal"),
        ("run sir --set I00=1", "'I0'"),
        ("check sir --compute final_sise", "final_size"),
        ("run sir --vary a=0:1:0", "empty"),
        ("eval sir --tol much", "much"),
        ("eval sir --device abacus", "abacus"),
        ("eval sir --precision triple", "triple"),
        ("info missing.h5", "missing.h5"),
    ],
)
def test_bad_input_is_explained(line, message):
    done = floqscan(*line.split(), status=2)
    assert message in done.stderr
    assert (done.stdout, files()) == ("", [])


def test_flags_stand_anywhere_and_apply_in_order():
    words = ["--set", "a=9", "--json", "eval", "--compute=R0", "--set=a=3/4", "--", "sir"]
    assert json.loads(floqscan(*words).stdout)["R0"]["value"] == pytest.approx(3)


@needs_full_disk
@pytest.mark.parametrize("line", ["--help", "models", "eval sir --compute R0", "export map.h5"])
@pytest.mark.usefixtures("result")
def test_a_full_stdout_is_a_failure(line):
    with open("/dev/full", "w") as full, started(*line.split(), stdout=full) as process:
        assert "cannot write" in process.stderr.read()
        assert process.wait() == 1


# ---- run ----


def test_run_names_its_files_after_the_source():
    done = floqscan("run", *MAP)
    assert files() == ["seir-seasonal.h5", "seir-seasonal_R0.png"]
    assert all(name in done.stdout for name in files())
    assert "\033" not in done.stdout + done.stderr


def test_run_writes_a_scan_into_the_current_folder():
    Path("scans").mkdir()
    Path("scans/two.rates.yaml").write_text("model: sir\naxes: {a: [0.5, 1]}\noutputs: [R0]\n")
    done = floqscan("run", "scans/two.rates.yaml", "--set", "b=1/8", "--no-plot", "--quiet")
    assert (done.stdout, done.stderr, files()) == ("", "", ["scans", "two.rates.h5"])
    with h5py.File("two.rates.h5") as file:
        assert file["R0"][...] == pytest.approx([4, 8])


def test_a_quiet_run_still_warns():
    model = read_model("sir")
    model["parameters"]["R0"] = 7
    done = floqscan("run", write_model(model), "--vary", "a=1,2", "--compute", "r=R0", "--quiet")
    assert "R0()" in done.stderr
    assert (done.stdout, files()) == ("", ["model.h5", "model.yaml", "model_r.png"])


def test_a_run_with_failed_points_is_done():
    done = floqscan("run", "seir-seasonal", "--vary", "e=0,2,3", "--compute", "R0")
    assert "2 invalid" in done.stdout


def test_a_dry_run_writes_nothing():
    assert "56" in floqscan("run", *MAP, "--dry-run").stdout
    assert files() == []


def test_a_result_is_replaced_only_by_force():
    old = Path("map.h5")
    old.write_text("precious")
    assert "--force" in floqscan("run", *MAP, "-o", old, status=2).stderr
    floqscan("run", *MAP, "-o", old, "--force", "--set", "nothing=1", status=2)
    assert (old.read_text(), files()) == ("precious", ["map.h5"])
    floqscan("run", *MAP, "-o", old, "--force")
    assert h5py.is_hdf5(old)


@pytest.mark.parametrize("target", ["missing/out.png", "map.h5/out.png", "folder.png"])
def test_an_unwritable_output_is_refused(result, target):
    Path("folder.png").mkdir()
    for words in (
        ["run", *LONG, "--force", "-o"],
        ["export", result, "--force", "-o"],
        ["plot", result, "-o"],
        ["simulate", "sir", "--until", "1", "--force", "-o"],
        ["simulate", "sir", "--until", "1", "-o", "rows.csv", "--plot"],
    ):
        assert f"cannot write {target}" in floqscan(*words, target, status=2).stderr
        assert files() == ["folder.png", "map.h5"]


def test_a_picture_that_fails_does_not_lose_the_run():
    Path("map_R0.png").mkdir()
    assert "map.h5 is complete" in floqscan("run", *MAP, "-o", "map.h5", status=1).stderr
    assert h5py.is_hdf5("map.h5")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_leaves_the_older_result_and_at_most_a_journal(number):
    old = Path("old.h5")
    old.write_text("precious")
    with started("run", *LONG, "-o", old, "--force", "--quiet") as process:
        wait_for_draft(process)
        process.send_signal(number)
        assert process.wait(120) == 128 + number
        assert "interrupted" in process.stderr.read()
    assert old.read_text() == "precious"
    assert set(files()) <= {"old.h5", "old.h5.journal"}


def test_a_second_signal_ends_a_run_that_is_stuck():
    unread, full = os.pipe()
    os.write(full, bytes(fcntl.fcntl(full, fcntl.F_GETPIPE_SZ)))
    with open(unread), open(full, "w"), started("run", *LONG, stderr=full) as process:
        wait_for_draft(process)
        process.send_signal(signal.SIGINT)
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(1)
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == 130


def test_a_run_under_nohup_goes_on_and_reports_in_plain_lines():
    with started("run", *LONG, ignoring=[signal.SIGHUP]) as process:
        wait_for_draft(process)
        process.send_signal(signal.SIGHUP)
        line = process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == 130
    assert re.fullmatch(r"floqscan: \d+% of 16000000 points, \S+ points/s, \S+ \w+ left\n", line)
    assert files() == ["seir-seasonal.h5.journal"]


def test_the_bar_fits_the_terminal_and_gives_way_to_messages():
    shown = on_terminal("run", *LONG, columns=72, interrupt_at=b"left")
    bars = re.findall(r"\r(\[[#-]+\] [^\r]*)\033\[K", shown)
    assert 0 < max(map(len, bars)) < 72
    assert "\r\033[Kfloqscan: interrupted" in shown


@pytest.mark.parametrize(("promise", "colour"), [("", "\033[38;5;"), ("truecolor", "\033[38;2;")])
def test_a_colour_terminal_gets_a_preview(promise, colour):
    shown = on_terminal("run", *MAP, columns=50, COLORTERM=promise)
    assert colour in shown
    plain = re.sub(r"\033\[[\d;]*m", "", shown)
    widths = [len(line) for line in plain.splitlines() if "▀" in line]
    assert len(widths) > 5
    assert max(widths) <= 50


@pytest.mark.parametrize(
    ("flags", "variables"),
    [([], {"NO_COLOR": "1"}), ([], {"TERM": "dumb"}), (["--quiet"], {}), (["--no-plot"], {})],
)
def test_the_preview_can_be_turned_off(flags, variables):
    assert "▀" not in on_terminal("run", *MAP, *flags, **variables)


# ---- eval, simulate, check ----


def test_eval_prints_an_aligned_table():
    outputs = ["--compute", "ρ=R0", "--compute", "growth_rate"]
    lines = floqscan("eval", "sir", "--set", "b=0.3", *outputs).stdout.splitlines()
    assert lines == ["ρ            1.666666667", "growth_rate  0.2          1/day"]


def test_eval_gives_the_status_of_a_missing_value():
    words = ["eval", "seir-seasonal", "--set", "e=2", "--compute", "multipliers"]
    assert floqscan(*words).stdout == "multipliers  invalid\n"
    found = json.loads(floqscan(*words, "--json").stdout)
    assert found == {"multipliers": {"value": None, "status": "invalid"}}


def test_json_keeps_every_digit():
    words = ["eval", "sir", "--set", "a=0.1", "--set", "b=0.2", "--compute", "x=a + b", "--json"]
    assert json.loads(floqscan(*words).stdout) == {"x": {"value": 0.1 + 0.2, "status": "ok"}}


@pytest.mark.parametrize(("a", "real_part"), [(101, math.e), (1000, None)])
def test_json_holds_multipliers_of_any_size(a, real_part):
    settings = ["--set", f"a={a}", "--set", "b=100", "--set", "T=1"]
    text = floqscan("eval", "sir-seasonal", *settings, "--compute", "multipliers", "--json").stdout
    (found,) = json.loads(text, parse_constant=pytest.fail)["multipliers"]["value"]
    assert list(found) == ["re", "im", "log_abs"]
    assert (found["re"], found["log_abs"]) == pytest.approx((real_part, a - 100))


def test_simulate_writes_the_trajectory():
    words = ["simulate", "sir", "--set", "a=0", "--until", "1/b", "--every", "1"]
    text = floqscan(*words).stdout
    assert text.startswith("t,S,I,R\n")
    decay = {float(row["t"]): float(row["I"]) for row in rows(text)}
    assert decay == pytest.approx({t: math.exp(-t / 4) for t in range(5)})
    assert floqscan(*words, "-o", "sir.csv", "--plot", "sir.png").stdout == ""
    assert Path("sir.csv").read_text() == text
    assert Path("sir.png").read_bytes().startswith(SIGNATURES["png"])


def test_check_shows_how_a_model_was_understood():
    text = floqscan("check", *MAP, "--set", "a=120").stdout.lower()
    for part in ("equations", "infected", "new infections", "disease-free"):
        assert part in text
    assert files() == []


# ---- Result files ----


def test_info_summarises_a_result(result):
    text = floqscan("info", result).stdout
    assert "c: 10 to 365 [1/year], 7 points, log scale" in text
    assert "status: 56 ok" in text
    assert "model: seir-seasonal" in text


def test_a_damaged_result_gets_one_clear_line(result):
    path = Path(result)
    path.write_bytes(path.read_bytes().replace(b"ancillary", b"Ancillary", 1))
    # HDF5 itself leaks a block when a header fails its checksum.
    message = floqscan("info", path, status=2, env={"LSAN_OPTIONS": "detect_leaks=0"}).stderr
    assert message == "floqscan: map.h5 is damaged: cannot read 'R0'\n"


def test_export_keeps_every_digit(result):
    text = floqscan("export", result).stdout
    with h5py.File(result) as file:
        assert [float(row["R0"]) for row in rows(text)] == list(file["R0"][...].flat)
    assert floqscan("export", result, "-o", "-").stdout == text
    assert floqscan("export", result, "-o", "/dev/stdout").stdout == text


@pytest.mark.parametrize(
    ("good", "bad"),
    [("export map.h5", "export missing.h5"), ("simulate sir --until 1", "simulate sir --until x")],
)
@pytest.mark.usefixtures("result")
def test_a_csv_is_replaced_only_by_force_and_success(good, bad):
    old = Path("old.csv")
    old.write_text("precious")
    assert "--force" in floqscan(*good.split(), "-o", old, status=2).stderr
    floqscan(*bad.split(), "-o", old, "--force", status=2)
    assert (old.read_text(), files()) == ("precious", ["map.h5", "old.csv"])
    floqscan(*good.split(), "-o", old, "--force")
    assert old.read_text() == floqscan(*good.split()).stdout


def test_a_csv_that_runs_out_of_room_leaves_the_old_one(result):
    old = Path("old.csv")
    old.write_text("precious")
    limited = ["sh", "-c", 'ulimit -f 1 && exec "$@"', "sh"]
    floqscan("export", result, "-o", old, "--force", under=limited, status=1)
    assert (old.read_text(), files()) == ("precious", ["map.h5", "old.csv"])


def test_export_does_not_overwrite_its_input(result):
    floqscan("export", result, "-o", f"./{result}", "--force", status=2)
    assert h5py.is_hdf5(result)


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ([], "map.png"),
        (["R0"], "map_R0.png"),
        (["multipliers[2]"], "map_multipliers_2.png"),
        (["-o", "figure.svg"], "figure.svg"),
        (["R0", "-o", "figure.pdf"], "figure.pdf"),
    ],
)
def test_plot_writes_the_picture_it_names(result, words, name):
    assert floqscan("plot", result, *words).stdout == f"picture: {name}\n"
    assert Path(name).read_bytes().startswith(SIGNATURES[name[-3:]])


def test_each_plot_flag_changes_the_picture(result):
    pictures = set()
    choices = ["", "--at e=0", "--at e=1", "--contour -1", "--contour -1 --contour 1.3"]
    choices += ["--title=", "--title Mine", "--label e=forcing", "--range -1:9"]
    for flags in choices:
        floqscan("plot", result, *flags.split())
        pictures.add(Path("map.png").read_bytes())
    assert len(pictures) == len(choices)


@pytest.mark.parametrize(
    ("words", "message"),
    [(["RO"], "did you mean 'R0'?"), (["--at", "e=7"], "outside"), (["-o", "map.h5"], ".png")],
)
def test_a_bad_plot_draws_nothing(result, words, message):
    assert message in floqscan("plot", result, *words, status=2).stderr
    assert files() == [result]


# ---- What is installed ----


def test_models_lists_and_prints_the_shipped_files():
    listing = floqscan("models").stdout.split()
    for path in (ROOT / "models").glob("*.yaml"):
        assert path.stem in listing
        assert floqscan("models", path.stem).stdout == path.read_text(encoding="utf-8")


def test_devices_lists_the_one_that_a_run_used(result):
    with h5py.File(result) as file:
        used = file.attrs["device"].decode()
    assert used.split()[0] in floqscan("devices").stdout
