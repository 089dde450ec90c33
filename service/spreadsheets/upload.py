"""A file as it arrives, and what there is to say about it."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NoReturn

from service.spreadsheets.reading import Account, Json, Reading
from solver.notices import Notice, ScenarioError

MOST_FAULTS = 25
MOST_WARNINGS_OF_A_KIND = 5
MOST_CHOICES = 24
_CHOICES_SPELT_OUT = 4

# A plausible reading: what to call it, and what it changes in the sender's.
Choice = tuple[str, Json]


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes


@dataclass(frozen=True)
class Question(Notice):
    """A fault or a warning about plausible readings.

    Each of the `choices` has a `label`, and the `reading` that makes it.
    """

    choices: tuple[Json, ...] = ()

    def to_dict(self) -> Json:
        return super().to_dict() | {"choices": list(self.choices)}


class UnpackedTooLarge(ScenarioError):
    """The files are over the size limit once their workbooks are unpacked."""


class UnreadFiles(ScenarioError):
    """Files are refused. `readings` says how far each was read, and what there is to choose."""

    def __init__(self, faults: Iterable[Notice], readings: dict[str, Json]) -> None:
        super().__init__(faults)
        self.readings = readings


def quoted(value: object, most: int = 60) -> str:
    text = str(value)
    return f"'{text[:most]}…'" if len(text) > most else f"'{text}'"


class Report:
    """Collects one file's faults and warnings, each prefixed with the file and the row.

    It also holds what the sender says of the file, and the account of how the file is read.
    """

    def __init__(self, kind: str, pointer: str, reading: Reading, account: Account) -> None:
        self.kind = kind
        self.reading = reading
        self.account = account
        self.source = account.file
        self.pointer = pointer
        self._faults: list[Notice] = []
        self._warnings: list[Notice] = []
        self._warned: Counter[str] = Counter()

    def notice(
        self, code: str, cause: str, row: int | None = None, choices: Sequence[Choice] = ()
    ) -> Notice:
        where = self.source if row is None else f"{self.source}, row {row}"
        if not choices:
            return Notice(code, f"{where}: {cause}", self.pointer)
        if len(choices) > MOST_CHOICES:
            choices = [*choices[: MOST_CHOICES - 2], *choices[-2:]]
        offered = [{"label": name, "reading": self.reading.changed(c)} for name, c in choices]
        self.account.choices += offered
        few = offered if len(offered) <= _CHOICES_SPELT_OUT else offered[:2] + offered[-2:]
        spelt = ((each["label"], json.dumps(each["reading"], ensure_ascii=False)) for each in few)
        remedies = (f"{name}: {self.kind}_reading={reading}" for name, reading in spelt)
        detail = f"{where}: {cause} {'. '.join(remedies)}."
        return Question(code, detail, self.pointer, tuple(offered))

    def warn(
        self, code: str, cause: str, row: int | None = None, choices: Sequence[Choice] = ()
    ) -> None:
        """`choices` are the readings that are less likely than the one taken."""
        self._warned[code] += 1
        if self._warned[code] <= MOST_WARNINGS_OF_A_KIND:
            self._warnings.append(self.notice(code, cause, row, choices))

    def fault(self, code: str, cause: str, row: int | None = None) -> None:
        """Records a fault and lets the reading go on, so that one reply lists them all."""
        self._faults.append(self.notice(code, cause, row))
        if len(self._faults) == MOST_FAULTS:
            self.refuse("too_many_faults", f"reading stopped after {MOST_FAULTS} faults.")

    def refuse(self, code: str, cause: str, row: int | None = None) -> NoReturn:
        raise ScenarioError([*self._faults, self.notice(code, cause, row)])

    def ask(
        self, code: str, cause: str, choices: Sequence[Choice], row: int | None = None
    ) -> NoReturn:
        """Refuses to choose between plausible readings, and shows the sender how to."""
        self.account.choices.clear()
        raise ScenarioError([*self._faults, self.notice(code, cause, row, choices)])

    def raise_faults(self) -> None:
        if self._faults:
            raise ScenarioError(self._faults)

    @property
    def warnings(self) -> list[Notice]:
        untold = [
            self.notice(code, f"{count - MOST_WARNINGS_OF_A_KIND:,} more rows like those above.")
            for code, count in self._warned.items()
            if count > MOST_WARNINGS_OF_A_KIND
        ]
        return self._warnings + untold
