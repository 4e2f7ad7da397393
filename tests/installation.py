"""What the tests of the installed program share."""

import os
import subprocess


def run(*command, env=None, **how):
    """The standard output of a command that must succeed."""
    words = [str(word) for word in command]
    done = subprocess.run(
        words,
        env=os.environ | (env or {}),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=3600,  # only so that a hang cannot stall the whole suite
        **how,
    )
    assert done.returncode == 0, f"{' '.join(words)}\n{done.stdout}\n{done.stderr}"
    return done.stdout


def with_command(prefix):
    """An environment in which `floqscan` is the one installed there."""
    return {"PATH": f"{prefix}/bin:{os.environ['PATH']}"}
