"""How long a GTFS feed takes to import, against one pass of `csv.reader`, and in how much memory.

python -m benchmarks.feeds [FEED.zip ...]

Each feed is measured as it is, with every trip ten times, and with its stop times shuffled.
Without a feed, a made-up one is used.
"""

import csv
import io
import multiprocessing
import random
import re
import tempfile
import time
import zipfile
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import click

from service.gtfs import read_feed, zip_folder
from service.gtfs.importing.archive import NEEDED

REPEATS = 3


def rows_of(archive: zipfile.ZipFile, name: str) -> Iterator[list[str]]:
    return csv.reader(io.TextIOWrapper(archive.open(name), "utf-8-sig", "replace", newline=""))


def pass_over(path: Path) -> None:
    """Only the files that the import reads: shapes would make the yardstick easier."""
    with zipfile.ZipFile(path) as archive:
        for name in NEEDED:
            deque(rows_of(archive, name), maxlen=0)


def import_feed(path: Path) -> None:
    with path.open("rb") as file:
        read_feed(file)


def cpu_seconds(work: Callable[[Path], None], path: Path) -> float:
    start = time.process_time()
    work(path)
    return time.process_time() - start


def measure(path: Path) -> tuple[float, float, float]:
    """The best times of the pass and of the import, in turns; and the process's peak in MB."""
    turns = [(cpu_seconds(pass_over, path), cpu_seconds(import_feed, path)) for _ in range(REPEATS)]
    passes, imports = zip(*turns, strict=True)
    # getrusage would count the peak of the parent too.
    (peak_kb,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return min(passes), min(imports), int(peak_kb) / 1024


def rewrite(source: Path, target: Path, copies: int = 1, shuffled: bool = False) -> Path:
    with (
        zipfile.ZipFile(source) as old,
        zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in NEEDED:
            header, *rows = filter(None, rows_of(old, name))
            if shuffled and name == "stop_times.txt":
                random.Random(1).shuffle(rows)
            with io.TextIOWrapper(new.open(name, "w"), "utf-8", newline="") as text:
                writer = csv.writer(text)
                writer.writerows([header, *rows])
                for copy in range(1, copies if "trip_id" in header else 1):
                    at = header.index("trip_id")
                    writer.writerows([*r[:at], f"{r[at]}~{copy}", *r[at + 1 :]] for r in rows)
    return target


def made_up(folder: Path) -> Path:
    small = folder / "small.zip"
    small.write_bytes(zip_folder(Path(__file__).parents[1] / "examples/riverton/feed"))
    return rewrite(small, folder / "riverton.zip", copies=1000)


@click.command(help=__doc__)
@click.argument("feeds", nargs=-1, type=click.Path(exists=True, path_type=Path))
def main(feeds: Sequence[Path]) -> None:
    click.echo("| Feed | Form | `csv.reader` | Import | Ratio | Peak memory |")
    click.echo("| --- " * 6 + "|")
    fresh = multiprocessing.get_context("spawn")
    with (
        tempfile.TemporaryDirectory() as name,
        ProcessPoolExecutor(1, fresh, max_tasks_per_child=1) as pool,
    ):
        folder = Path(name)
        for feed in feeds or [made_up(folder)]:
            forms = {
                "as it is": feed,
                "ten times": rewrite(feed, folder / "long.zip", copies=10),
                "shuffled": rewrite(feed, folder / "shuffled.zip", shuffled=True),
            }
            for form, path in forms.items():
                passing, importing, peak = pool.submit(measure, path).result()
                click.echo(
                    f"| {feed.stem} | {form} | {passing:.3f} s | {importing:.3f} s "
                    f"| {importing / passing:.1f} | {peak:.0f} MB |"
                )


if __name__ == "__main__":
    main()
