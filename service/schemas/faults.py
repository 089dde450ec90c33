"""The list of what is wrong with a request, and the words for it."""

import difflib
import json
from collections.abc import Collection
from typing import Any

from service.schemas import limits
from solver.notices import Notice, ScenarioError, listing

Path = tuple[str | int, ...]

# A search for the nearest word costs up to 0.1 s among thousands of ids.
_SEARCHES = 20
_LONGEST_SEARCHED = 32


class Faults:
    """Collects faults, and gives up on a request that has too many to list."""

    def __init__(self) -> None:
        self.found: list[Notice] = []
        self._faulty: set[str | None] = set()
        self._nearest: dict[tuple[str, str], str | None] = {}

    def add(self, at: Path, code: str, detail: str) -> None:
        self.include(Notice(code, detail, pointer(at)))

    def add_unless_faulty(self, at: Path, code: str, detail: str) -> None:
        """For a key that may be absent only because its value was refused."""
        if not self.has(at):
            self.add(at, code, detail)

    def has(self, at: Path) -> bool:
        return pointer(at) in self._faulty

    def include(self, fault: Notice) -> None:
        self._faulty.add(fault.pointer)
        if len(self.found) == limits.FAULTS:
            detail = f"Only the first {limits.FAULTS:,} faults are listed. Correct them and retry."
            raise ScenarioError([*self.found, Notice("too_many_faults", detail, "")])
        self.found.append(fault)

    def unknown(self, at: Path, kind: str, word: str, known: Collection[str]) -> None:
        """Adds that `word` is no known `kind`, with the nearest one or else the choice."""
        if (kind, word) not in self._nearest and len(self._nearest) < _SEARCHES:
            self._nearest[kind, word] = nearest(word, known)
        if (match := self._nearest.get((kind, word))) and match in known:
            advice = f"Did you mean {shown(match)}?"
        else:
            advice = f"Use one of: {choice(known)}." if known else f"No {kind} is defined."
        code = "unknown_" + kind.replace(" ", "_")
        self.add(at, code, f"Unknown {kind} {shown(word)}. {advice}")

    def error(self) -> ScenarioError:
        return ScenarioError(self.found)

    def raise_any(self) -> None:
        if self.found:
            raise self.error()


def nearest(word: str, known: Collection[str]) -> str | None:
    folded = {name.casefold(): name for name in known if len(name) <= _LONGEST_SEARCHED}
    word = word[: 2 * _LONGEST_SEARCHED].casefold()
    close = difflib.get_close_matches(word, folded, n=1)
    close = close or [name for name in folded if len(word) > 2 and word in name]
    return folded[close[0]] if close else None


def choice(known: Collection[str]) -> str:
    return listing(known, most=12)


def pointer(at: Path) -> str:
    """RFC 6901. A key too long to be right is cut short."""
    steps = (encodable(str(step)[: 2 * limits.ID_LENGTH]) for step in at)
    return "".join("/" + step.replace("~", "~0").replace("/", "~1") for step in steps)


def shown(value: Any) -> str:
    """A caller's value, short enough for a sentence."""
    if isinstance(value, dict):
        return "an object"
    if isinstance(value, list | tuple):
        return "a list"
    if isinstance(value, str):
        value = value if len(value) <= 60 else value[:60] + "…"
        return encodable(json.dumps(value, ensure_ascii=False))
    if isinstance(value, int) and abs(value) >= 10**30:
        return "a number of over 30 digits"
    if value is None or isinstance(value, int | float):
        return json.dumps(value)
    return f"a {type(value).__name__}"


def encodable(text: str) -> str:
    """The text with any lone surrogate, which UTF-8 cannot hold, written as an escape."""
    return text.encode(errors="backslashreplace").decode()
