"""The folders of host/ include each other in the order that docs/architecture.md gives."""

import re

import pytest

from program import ROOT

HOST = ROOT / "host"
PUBLIC_HEADER = "floqscan.h"


def documented_folders():
    """From the top of the table."""
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    table = page.split("| folder | holds |")[1].split("\n\n")[0]
    return re.findall(r"^\| `(\w+)` \|", table, re.MULTILINE)


FOLDERS = documented_folders()


def headers_of(folder):
    return {path.name for path in (HOST / folder).glob("*.h")}


def stray_includes(folder, allowed):
    """Of the project's own files; those in angle brackets count if they name one of its folders."""
    pattern = rf'^\s*#\s*include\s*(?:"|<(?=(?:{"|".join(FOLDERS)}|\.\.)/))([^">]+)'
    return [
        f"{path.name} includes {name}"
        for path in sorted((HOST / folder).rglob("*.[ch]"))
        for name in re.findall(pattern, path.read_text(encoding="utf-8"), re.MULTILINE)
        if name not in allowed
    ]


def test_the_table_lists_every_folder():
    folders = [path.name for path in HOST.iterdir() if path.is_dir()]
    assert sorted(folders) == sorted([*FOLDERS, "include"])


@pytest.mark.parametrize("folder", [folder for folder in FOLDERS if folder != "cli"])
def test_a_folder_includes_only_itself_and_those_below(folder):
    below = FOLDERS[FOLDERS.index(folder) :]
    allowed = {f"{other}/{name}" for other in below for name in headers_of(other)}
    if folder == "api":
        allowed.add(PUBLIC_HEADER)
    assert stray_includes(folder, allowed) == []


def test_the_command_includes_only_the_public_header_and_its_own():
    assert stray_includes("cli", headers_of("cli") | {PUBLIC_HEADER}) == []


def test_the_public_header_stands_alone():
    assert headers_of("include") == {PUBLIC_HEADER}
    assert stray_includes("include", set()) == []
