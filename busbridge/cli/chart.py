"""A study as a picture: its fronts, or delay and cost against an amount that it varies."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from matplotlib import font_manager, rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.ticker import MaxNLocator

from solver.notices import BusbridgeError

Row = Mapping[str, Any]

# The palette of Okabe and Ito. With the markers, no series is told apart by colour alone.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "osD^vP"
_MOST_LABELS = 12
_SHORTFALL = "leaves people behind"
_AMOUNTS = {
    "max_buses": "Buses allowed",
    "max_routes": "Routes allowed",
    "berths": "Berths at a stop",
    "max_wait_minutes": "Longest wait allowed",
    "demand_factor": "Demand, against the scenario's",
}
_COST, _DELAY = "Cost", "Mean delay (minutes)"


def save_chart(path: Path, title: str, vary: Mapping[str, Any], rows: Sequence[Row]) -> None:
    solved = [row for row in rows if row["plan"]]
    if not solved:
        raise BusbridgeError("No job has a plan, so there is no chart.")
    fonts = _fonts_for(title)
    # A name is text, even with dollar signs in it.
    with rc_context({"text.parse_math": False, "font.family": fonts or ["DejaVu Sans"]}):
        figure = Figure(figsize=(10, 5.5), dpi=150, layout="constrained")
        if amount := next((key for key in _AMOUNTS if len(vary.get(key, ())) > 1), None):
            _draw_against(amount, figure, solved)
        else:
            _draw_fronts(figure, solved)
        figure.suptitle(title[:100] if fonts else f"Study of {', '.join(vary)}")
        for axes in figure.axes:
            axes.grid(alpha=0.25)
            axes.spines[["top", "right"]].set_visible(False)
        try:
            figure.savefig(path)
        except OSError as error:
            raise BusbridgeError(f"{path} cannot be written: {error.strerror}.") from None


def _draw_fronts(figure: Figure, rows: Sequence[Row]) -> None:
    axes = figure.subplots()
    series = _series(rows, without="seed" if len(rows) > _MOST_LABELS else "")
    for (label, members), style in zip(series.items(), _styles(), strict=False):
        for row in members:
            costs, delays = ([plan[k] for plan in row["front"]] for k in ("cost", "delay_minutes"))
            axes.plot(costs, delays, ".-", color=style["color"], markersize=3, linewidth=1)
        points = [(row["plan"]["cost"], row["plan"]["delay_minutes"]) for row in members]
        marks: dict[str, Any] = {
            "markersize": 10,
            "markeredgecolor": "white",
            "linestyle": "",
            "zorder": 3,
        }
        axes.plot(*zip(*points, strict=True), label=label, **style, **marks)
        _mark_shortfalls(axes, points, members)
    axes.set(xlabel=_COST, ylabel=_DELAY, title="Each front, with its compromise marked")
    axes.xaxis.set_major_formatter("{x:,.10g}")
    _add_legend(axes)


def _draw_against(amount: str, figure: Figure, rows: Sequence[Row]) -> None:
    panels = figure.subplots(1, 2)
    for axes, name, words in zip(panels, ("delay_minutes", "cost"), (_DELAY, _COST), strict=True):
        for (label, members), style in zip(_series(rows, amount).items(), _styles(), strict=False):
            members.sort(key=lambda row: row["varied"][amount])
            points = [(row["varied"][amount], _figure(row["plan"], name)) for row in members]
            axes.plot(*zip(*points, strict=True), label=label, **style)
            _mark_shortfalls(axes, points, members)
        axes.set(xlabel=f"{_AMOUNTS[amount]} ({amount})", ylabel=f"{words} of the compromise")
        axes.xaxis.set_major_locator(
            MaxNLocator(integer=amount != "demand_factor", steps=[1, 2, 5, 10])
        )
        axes.yaxis.set_major_formatter("{x:,.10g}")
    _add_legend(panels[1])


def _figure(plan: Row, name: str) -> float:
    """A plan that carries nobody has no delay to show, and 0 would look like the best."""
    return math.nan if name == "delay_minutes" and not plan["served"] else plan[name]


def _series(rows: Sequence[Row], without: str) -> dict[str, list[Row]]:
    """The rows by their label, which names every varied option but one."""
    series = defaultdict(list)
    for row in rows:
        varied = {key: value for key, value in row["varied"].items() if key != without}
        words = (v if isinstance(v, str) else f"{key} {v}" for key, v in varied.items())
        series[", ".join(words)].append(row)
    return series


def _styles() -> Iterator[dict[str, Any]]:
    for colour, marker in zip(itertools.cycle(_COLOURS), itertools.cycle(_MARKERS)):
        yield {"color": colour, "marker": marker}


def _mark_shortfalls(
    axes: Axes, points: Sequence[tuple[float, float]], rows: Sequence[Row]
) -> None:
    """A plan that leaves people behind looks cheap and quick, so it must not pass unmarked."""
    if short := [point for point, row in zip(points, rows, strict=True) if row["plan"]["unserved"]]:
        cross: dict[str, Any] = {
            "color": "red",
            "markersize": 14,
            "markeredgewidth": 2,
            "zorder": 4,
        }
        axes.plot(*zip(*short, strict=True), "x", label=_SHORTFALL, **cross)


def _add_legend(axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    entries = sorted(zip(labels, handles, strict=True), key=lambda entry: entry[0] == _SHORTFALL)
    if named := dict(entries):
        columns = 1 + (len(named) - 1) // _MOST_LABELS
        axes.legend(named.values(), named.keys(), ncols=columns, frameon=False)


def _fonts_for(text: str) -> list[str]:
    """Installed fonts that together can draw the text, or none if they cannot."""
    fonts, missing = [], set(map(ord, text))
    installed = sorted(font_manager.fontManager.ttflist, key=lambda f: f.name != "DejaVu Sans")
    for font in installed:
        if "Last Resort" in font.name or not Path(font.fname).exists():
            continue
        if drawn := missing & FT2Font(font.fname).get_charmap().keys():
            fonts.append(font.name)
            missing -= drawn
        if not missing:
            return fonts
    return []
