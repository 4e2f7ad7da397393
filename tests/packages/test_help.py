"""The man page and the shells' completion show the command's real commands and flags."""

import re
from pathlib import Path

import pytest

from installation import run, with_command
from program import ROOT

BASH = """
source "$1"
read -ra COMP_WORDS <<<"$2"
[[ $2 == *' ' ]] && COMP_WORDS+=('')
COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
_floqscan floqscan "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
printf '%s\\n' "${COMPREPLY[@]}"
"""
FISH = "source $argv[1]; complete --do-complete $argv[2]"
MODELS, SCANS = ({path.stem for path in ROOT.glob(f"{of}/*.yaml")} for of in ("models", "scans"))


@pytest.fixture(scope="module")
def flags(usr):
    """{command: {flag: what it does}}"""
    program = usr / "bin" / "floqscan"
    commands = re.findall(r"^  (\w+)  ", run(program, "--help"), re.MULTILINE)
    assert "run" in commands
    row = re.compile(r"^  (?:-., )?(--\S+) \S* +(.*)", re.MULTILINE)
    return {name: dict(row.findall(run(program, name, "--help"))) for name in commands}


@pytest.fixture(params=["bash", "zsh", "fish"])
def offered(request, usr):
    """What Tab offers at the end of a line, in a folder that holds one file."""
    Path("mine.yaml").touch()
    share = usr / "share"
    shell = {
        "bash": ["bash", "-c", BASH, "-", share / "bash-completion/completions/floqscan"],
        "zsh": ["zsh", Path(__file__).with_name("complete.zsh"), share / "zsh/vendor-completions"],
        "fish": ["fish", "-N", "-c", FISH, share / "fish/vendor_completions.d/floqscan.fish"],
    }[request.param]

    def complete(line):
        rows = run("timeout", 120, *shell, f"floqscan {line}", env=with_command(usr)).splitlines()
        return {row.split("\t")[0] for row in rows} - {""}

    return complete


def test_man_page_has_every_flag_under_its_command(usr, flags):
    path = usr / "share/man/man1/floqscan.1.gz"
    page = run("man", "--local-file", path, env={"MANWIDTH": "200", "LC_ALL": "C"})
    sections = dict(re.findall(r"^   floqscan (\w+)(.*?)(?=^ {0,3}\S)", page, re.M | re.S))
    assert list(sections) == list(flags)
    for command, section in sections.items():
        for flag in flags[command].keys() - {"--help"}:
            assert re.search(rf"{flag}( \S+)?\s+{re.escape(flags[command][flag])}", section)


def test_commands_and_flags_are_completed(offered, flags):
    assert offered("") == offered("help ") == set(flags)
    assert offered("--") == {"--help", "--version"}
    for command in flags:
        assert offered(f"{command} --") == set(flags[command])


def test_names_and_files_are_completed_where_they_fit(offered):
    assert offered("run ") == MODELS | SCANS | {"mine.yaml"}
    assert offered("eval --json ") == MODELS | {"mine.yaml"}
    assert offered("models ") == MODELS
    assert offered("scans ") == SCANS
    assert offered("run resonance-g") == {"resonance-gamma-latency"}
    assert offered("plot ") == offered("run sir -o ") == {"mine.yaml"}
    assert offered("run sir --tol ") == set()
