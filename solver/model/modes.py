"""What a bus's runs amount to, and which strategies allow that."""

from collections.abc import Sequence
from itertools import pairwise

from solver.model.sections import Section
from solver.scenario import Strategy

Runs = Sequence[tuple[str, ...]]

_ALLOWED = {"single": {"shuttle"}, "combined": {"shuttle", "relay"}, "all_stop": {"all_stop"}}


def _modes(runs: Runs, sections: Sequence[Section]) -> list[str]:
    """Every mode that fits. On a section of two stations, several can."""
    if not runs:
        return []
    direct = all(len(run) == 2 for run in runs)
    cycle = list(runs[:2])
    fits = {
        "shuttle": direct and len(set(runs)) == 1,
        "relay": direct and list(runs) == cycle * (len(runs) // 2) and runs[0][1] == runs[1][0],
        "all_stop": any(s.stations in (runs[0], runs[0][::-1]) for s in sections)
        and all(a == b[::-1] for a, b in pairwise(runs)),
    }
    return [mode for mode, fitting in fits.items() if fitting]


def allows(strategy: Strategy, runs: Runs, sections: Sequence[Section]) -> bool:
    if strategy == "routes":
        return len(set(map(frozenset, runs))) == 1
    return strategy == "flexible" or not _ALLOWED[strategy].isdisjoint(_modes(runs, sections))


def allows_from(strategy: Strategy, runs: Runs, fixed: int, sections: Sequence[Section]) -> bool:
    """The runs after the `fixed` ones make a pattern by themselves, or complete that of all."""
    free = runs[fixed:]
    return not free or allows(strategy, free, sections) or allows(strategy, runs, sections)


def mode_of(runs: Runs, sections: Sequence[Section], strategy: Strategy) -> str:
    modes = _modes(runs, sections)
    return strategy if strategy in modes else next(iter(modes), "mixed")


def cycle_of(runs: Runs) -> tuple[Runs, int]:
    """The shortest list of runs that gives these when repeated, and how often."""
    for length in range(1, len(runs) // 2 + 1):
        if len(runs) % length == 0 and runs[length:] == runs[:-length]:
            return runs[:length], len(runs) // length
    return runs, 1
