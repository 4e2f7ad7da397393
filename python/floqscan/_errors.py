"""What goes wrong, in the library's words."""

import re


class Error(Exception):
    """A failure of the device, the disk or the system, and the base of InputError."""

    __module__ = "floqscan"


class InputError(Error, ValueError):
    """A fault in the model or the arguments. Nothing was computed, and no file was changed."""

    __module__ = "floqscan"


class FloqscanWarning(UserWarning):
    """A note from the library, such as why some points have no value."""

    __module__ = "floqscan"


_VALUED = (
    "set|vary|compute|tol|device|precision|samples|seed|until|every"
    "|at|contour|range|title|label|show"
)
_QUOTED_LINE = "    "
_ADVICE = {
    "or -o for": "or path= for",
    "or use run": "or use scan()",
    "repeat the command with --resume": "repeat the call",
    "--resume --force": "resume=True, force=True",
    "--precision single": 'precision="single"',
    "--compute NAME=EXPR": 'compute={"NAME": "EXPR"}',
}


def _with_keywords(line: str) -> str:
    for advice, ours in _ADVICE.items():
        line = line.replace(advice, ours)
    line = re.sub(r"--(force|resume|elasticities)\b", r"\1=True", line)
    line = re.sub(rf"^--({_VALUED}):", r"\1:", line)
    return re.sub(rf"--({_VALUED})\b", r"\1=", line)


def in_python_terms(message: bytes) -> str:
    """The library advises flags of the command, each of which is a keyword here."""
    lines = message.decode(errors="replace").split("\n")
    return "\n".join(
        line if line.startswith(_QUOTED_LINE) else _with_keywords(line) for line in lines
    )
