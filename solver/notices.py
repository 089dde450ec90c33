"""What the solver has to say besides plans: warnings, violations and refusals."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Notice:
    """A stable snake_case code, a sentence for a person, and a JSON pointer where one applies."""

    code: str
    detail: str
    pointer: str | None = None

    def to_dict(self) -> dict[str, str]:
        where = {} if self.pointer is None else {"pointer": self.pointer}
        return {"code": self.code, "detail": self.detail} | where


class BusbridgeError(Exception):
    """The root of every exception that busbridge raises on purpose."""


class ScenarioError(BusbridgeError):
    """A scenario or a plan is refused. `faults` holds every reason."""

    def __init__(self, faults: Iterable[Notice]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(f"{f.pointer}: {f.detail}" if f.pointer else f.detail for f in self.faults)


def listing(names: Iterable[str], most: int = 8) -> str:
    """Names joined for a sentence, cut short when there are many."""
    names = list(names)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
