"""The terminal: consoles that print text as text, a progress bar, and Ctrl-C."""

import re
import signal
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Column, Table
from rich.text import Text

from worker.flag import Flag

INTERRUPTED = 130

# Control codes can move the cursor or retitle the window; direction overrides reorder a table.
_CONTROLS = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    return _CONTROLS.sub(lambda found: " " if found[0].isspace() else "\ufffd", text)


def console(*, stderr: bool = False) -> Console:
    """Markup and emoji codes are off. In a file or a pipe, there is more room than 80 columns."""
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else 120
    return Console(stderr=stderr, width=width, markup=False, emoji=False, highlight=False)


def table(title: str | None, *headers: str) -> Table:
    """A header that ends in `>` is a column of figures."""
    columns = [
        Column(h.rstrip(">"), justify="right" if h.endswith(">") else "left", overflow="fold")
        for h in headers
    ]
    return Table(
        *columns,
        title=title,
        title_justify="left",
        title_style="bold",
        box=box.SIMPLE_HEAD,
        show_edge=False,
        pad_edge=False,
    )


def print_notices(
    out: Console, label: str, notices: Iterable[Mapping[str, str]], style: str = "bold yellow"
) -> None:
    for notice in notices:
        where = f" ({notice['pointer']})" if notice.get("pointer") else ""
        line = Text.assemble((f"{label}: ", style), printable(notice["detail"] + where))
        out.print(line, soft_wrap=True)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[..., None]]:
    """Yields `show(share, label=None)`. Without a terminal it writes a line at each quarter."""
    errors = console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    with Progress(
        *columns,
        TimeElapsedColumn(),
        console=errors,
        transient=True,
        disable=not errors.is_terminal,
    ) as bar:
        task = bar.add_task(label, total=1)
        written: set[str] = set()

        def show(share: float, new_label: str | None = None) -> None:
            bar.update(task, completed=share, description=new_label or label)
            line = f"{new_label or label} {int(4 * share) * 25}%"
            if bar.disable and line not in written:
                written.add(line)
                errors.print(line)

        yield show


@contextmanager
def stop_on_ctrl_c() -> Iterator[Flag]:
    """The first Ctrl-C sets the flag, so that work can end in order. The second ends at once."""
    stop = Flag()

    def request_stop(*_: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    previous = signal.signal(signal.SIGINT, request_stop)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)
