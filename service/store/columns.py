"""Many rows of JSON as columns, so that a few can be picked without building them all."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Row = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Columns:
    """`values` has each key's distinct values, after a None for the rows that lack the key.
    `codes[k, r]` says which of them row `r` has for the `k`-th key. `positions` are the rows'
    places in the list that they came from."""

    values: dict[str, list[Any]]
    codes: NDArray[np.uint32]
    positions: NDArray[np.intp]

    @classmethod
    def from_rows(cls, rows: Sequence[Mapping[str, Any]]) -> Self:
        """The rows are clean: none has a null."""
        keys = dict.fromkeys(key for row in rows for key in row)
        values, codes = {}, np.empty((len(keys), len(rows)), np.uint32)
        for k, key in enumerate(keys):
            values[key], codes[k] = _encoded([row.get(key) for row in rows])
        return cls(values, codes, np.arange(len(rows)))

    def __len__(self) -> int:
        return len(self.positions)

    def rows(self) -> list[Row]:
        """Rows that have the same list as a value share that list."""
        rows: list[Row] = [{} for _ in range(len(self))]
        for (key, values), codes in zip(self.values.items(), self.codes.tolist(), strict=True):
            for row, code in zip(rows, codes, strict=True):
                if code:
                    row[key] = values[code]
        return rows

    def distinct(self, key: str) -> list[Any]:
        if key not in self.values:
            return []
        used = np.flatnonzero(np.bincount(self._codes_of(key)))
        return [self.values[key][code] for code in used.tolist() if code]

    def where(self, keys: Sequence[str], test: Callable[[Row], object]) -> Self:
        """The rows that pass. `test` sees only these keys, and each combination of them once."""
        keys = [key for key in keys if key in self.values]
        kind_of_row, examples = np.zeros(len(self), np.int64), np.arange(min(len(self), 1))
        for key in keys:
            combined = kind_of_row * len(self.values[key]) + self._codes_of(key)
            _, examples, kind_of_row = np.unique(combined, return_index=True, return_inverse=True)
        seen = [
            {key: value for key, value in row.items() if key in keys}
            for row in self._taken(examples).rows()
        ]
        passes = np.array([bool(test(row)) for row in seen], bool)
        return self._taken(np.flatnonzero(passes[kind_of_row]))

    def _codes_of(self, key: str) -> NDArray[np.uint32]:
        return self.codes[list(self.values).index(key)]

    def _taken(self, which: NDArray[np.intp]) -> Self:
        return replace(self, codes=self.codes[:, which], positions=self.positions[which])


def _encoded(column: list[Any]) -> tuple[list[Any], list[int]]:
    # Told apart by `repr`, since a list cannot be hashed, and 1 is not to come back as 1.0.
    marks = list(map(repr, column))
    distinct = {repr(None): None} | dict(zip(marks, column, strict=True))
    code_of = {mark: code for code, mark in enumerate(distinct)}
    return list(distinct.values()), [code_of[mark] for mark in marks]
