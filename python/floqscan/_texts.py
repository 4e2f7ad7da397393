"""The calls that answer in words."""

from typing import overload

from ._request import Model, Outputs, Settings, ask
from ._session import Session
from ._worker import perform


def check(model: Model, *, compute: Outputs | None = None, set: Settings | None = None) -> str:
    """Validates a model or scan, and says how it was understood. Print what it returns.

    The text gives the equations, the infected states, the new infections, the disease-free state,
    and F and V. The arguments are those of `scan`.
    """

    def task(session: Session) -> str:
        ask(session, model, set, compute)
        return session.report("check")

    return perform(task)


def _shipped(kind: str, name: str | None) -> dict[str, str] | str:
    text = perform(lambda session: session.report(kind, name))
    if name is not None:
        return text
    lines = (line.partition(" ") for line in text.splitlines())
    return {first: rest.strip() for first, _, rest in lines}


@overload
def models() -> dict[str, str]: ...
@overload
def models(name: str) -> str: ...
def models(name: str | None = None) -> dict[str, str] | str:
    """What each shipped model is about; or the file of the one named, to copy and edit."""
    return _shipped("models", name)


@overload
def scans() -> dict[str, str]: ...
@overload
def scans(name: str) -> str: ...
def scans(name: str | None = None) -> dict[str, str] | str:
    """What each shipped scan shows; or the file of the one named."""
    return _shipped("scans", name)
