"""A file as it arrives, and what there is to say about it."""

from collections import Counter
from dataclasses import dataclass
from typing import NoReturn

from solver.notices import Notice, ScenarioError

MOST_FAULTS = 25
MOST_WARNINGS_OF_A_KIND = 5


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes


class UnpackedTooLarge(ScenarioError):
    """The files are over the size limit once their workbooks are unpacked."""


def quoted(value: object, most: int = 60) -> str:
    text = str(value)
    return f"'{text[:most]}…'" if len(text) > most else f"'{text}'"


class Report:
    """Collects one file's faults and warnings, each prefixed with the file and the row."""

    def __init__(self, file_name: str, pointer: str) -> None:
        self.source = file_name
        self.pointer = pointer
        self._faults: list[Notice] = []
        self._warnings: list[Notice] = []
        self._warned: Counter[str] = Counter()

    def notice(self, code: str, cause: str, row: int | None = None) -> Notice:
        where = self.source if row is None else f"{self.source}, row {row}"
        return Notice(code, f"{where}: {cause}", self.pointer)

    def warn(self, code: str, cause: str, row: int | None = None) -> None:
        self._warned[code] += 1
        if self._warned[code] <= MOST_WARNINGS_OF_A_KIND:
            self._warnings.append(self.notice(code, cause, row))

    def fault(self, code: str, cause: str, row: int | None = None) -> None:
        """Records a fault and lets the reading go on, so that one reply lists them all."""
        self._faults.append(self.notice(code, cause, row))
        if len(self._faults) == MOST_FAULTS:
            self.refuse("too_many_faults", f"reading stopped after {MOST_FAULTS} faults.")

    def refuse(self, code: str, cause: str, row: int | None = None) -> NoReturn:
        raise ScenarioError([*self._faults, self.notice(code, cause, row)])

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
