"""The pages of the manual, and the blocks of code in them."""

import re
import textwrap
from typing import NamedTuple

from program import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$|(?<=\n\n)((?: {4}[^\n]*\n)+)", re.MULTILINE | re.DOTALL)


class Block(NamedTuple):
    language: str  # an indented block holds commands, "sh"
    text: str

    @property
    def file_name(self):
        """A block that is a file names it in a comment on its first line."""
        found = re.match(r"# (\w[\w-]*\.\w+)\n", self.text)
        return found and found[1]


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page):
    return [
        Block("sh", textwrap.dedent(indented)) if indented else Block(language, fenced)
        for language, fenced, indented in BLOCK.findall(read(page))
    ]


def first_block(page, language):
    return next(block.text for block in blocks(page) if block.language == language)


def prose(page):
    return BLOCK.sub("", read(page))
