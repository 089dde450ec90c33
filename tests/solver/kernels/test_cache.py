"""Toy kernels in a copy of `solver.kernels`, each run in a process of its own."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

import solver.kernels

pytestmark = pytest.mark.slow

TOYS = {
    "limits.py": "SEATS = 10\n",
    "lower.py": """
from solver.kernels.compiling import kernel, kernel_part
from solver.limits import SEATS

@kernel_part
def seats(buses):
    return buses * SEATS

@kernel
def capacity(buses):
    return seats(buses)
""",
    "middle.py": """
from solver import lower
from solver.kernels.compiling import shared

@shared
def with_driver(buses):
    return lower.seats(buses) + buses
""",
    "upper.py": """
from collections import namedtuple
from solver.kernels.compiling import kernel
from solver.kernels.pointers import by_reference
from solver.middle import with_driver

Fleet = namedtuple("Fleet", "buses spare")

@kernel
def people(fleet):
    return with_driver(by_reference(fleet).buses) + 100
""",
}
PROGRAM = """
import json
from solver.lower import capacity
from solver.upper import Fleet, people
{after_import}
results = [capacity(2), people(Fleet(2, 3))]
compiled = [kernel.__name__ for kernel in (capacity, people) if kernel.stats.cache_misses]
print(json.dumps([results, compiled]))
"""
RESULTS, BOTH = [20, 122], ["capacity", "people"]
NOWHERE = "/dev/null/nowhere"  # not even root can make this folder


class Outcome(NamedTuple):
    results: list
    compiled: list
    log: str


class Installation:
    def __init__(self, root, **environment):
        self.root, self.package = root, root / "solver"
        shutil.copytree(
            Path(solver.kernels.__file__).parent,
            self.package / "kernels",
            ignore=shutil.ignore_patterns("__pycache__"),
        )
        for name, text in {"__init__.py": "", **TOYS}.items():
            (self.package / name).write_text(text)
        unset = ("NUMBA_", "XDG_")
        self.environment = {k: v for k, v in os.environ.items() if not k.startswith(unset)}
        self.environment |= {"HOME": NOWHERE, "TMPDIR": NOWHERE, "PYTHONPATH": root} | environment

    def make_read_only(self):
        (self.package / "kernels" / "__pycache__").touch()

    def edit(self, name, old, new):
        text = (self.package / name).read_text()
        assert old in text
        (self.package / name).write_text(text.replace(old, new))

    def start(self, after_import=""):
        return subprocess.Popen(
            [sys.executable, "-B", "-c", PROGRAM.format(after_import=after_import)],
            cwd=self.root,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    def run(self, after_import=""):
        return outcome_of(self.start(after_import))


def outcome_of(process):
    output, log = process.communicate()
    assert process.returncode == 0, log
    return Outcome(*json.loads(output), log)


@pytest.fixture(scope="module")
def first_cache(tmp_path_factory):
    root = tmp_path_factory.mktemp("first")
    assert Installation(root, NUMBA_CACHE_DIR=root / "cache").run() == (RESULTS, BOTH, "")
    return root / "cache"


@pytest.fixture
def cache(first_cache, tmp_path):
    """Filled by another installation of the same sources."""
    return shutil.copytree(first_cache, tmp_path / "cache")


@pytest.fixture
def toy(cache, tmp_path):
    return Installation(tmp_path, NUMBA_CACHE_DIR=cache)


def test_versions_share_a_folder_and_an_upper_layer_leaves_the_lower_compiled(toy):
    toy.edit("upper.py", "100", "200")
    assert toy.run() == ([20, 222], ["people"], "")
    toy.edit("upper.py", "200", "100")
    assert toy.run() == (RESULTS, [], "")


@pytest.mark.parametrize(
    ("name", "old", "new", "results", "compiled"),
    [
        ("lower.py", "buses * SEATS", "buses + SEATS", [12, 114], BOTH),
        ("limits.py", "10", "30", [60, 162], BOTH),
        ("limits.py", "\n", "\nUNUSED = 1\n", RESULTS, []),
        ("kernels/pointers.py", "fields.index(name)", "count - 1", [20, 133], ["people"]),
    ],
)
def test_a_kernel_is_compiled_again_when_what_it_is_made_from_changes(
    toy, name, old, new, results, compiled
):
    toy.edit(name, old, new)
    assert toy.run() == (results, compiled, "")


def test_code_with_bounds_checks_is_kept_apart(toy):
    toy.environment["NUMBA_BOUNDSCHECK"] = "1"
    assert toy.run() == (RESULTS, BOTH, "")


def test_a_process_that_outlives_an_upgrade_leaves_no_old_code_under_the_new_name(tmp_path):
    toy = Installation(tmp_path)
    upgrade = "import pathlib; p = pathlib.Path('solver/lower.py')\n"
    upgrade += "p.write_text(p.read_text().replace('*', '+'))"
    assert toy.run(upgrade).results == RESULTS
    assert toy.run().results == [12, 114]
    assert len(list(toy.package.glob("kernels/__pycache__/compiled/*"))) == 4


@pytest.mark.parametrize("variable", ["HOME", "TMPDIR"])
def test_an_upgrade_of_a_read_only_installation_runs_the_new_code(tmp_path, variable):
    toy = Installation(tmp_path, **{variable: tmp_path / "user"})
    toy.make_read_only()
    assert toy.run() == (RESULTS, BOTH, "")
    toy.edit("middle.py", "+ buses", "- buses")
    assert toy.run() == ([20, 118], ["people"], "")


def test_kernels_run_with_no_folder_to_write_to(tmp_path):
    toy = Installation(tmp_path, NUMBA_CACHE_DIR=NOWHERE)
    toy.make_read_only()
    outcome = toy.run()
    assert outcome.results == RESULTS
    assert outcome.log.count("Set NUMBA_CACHE_DIR") == 1


def test_kernels_run_when_the_disk_is_full(toy, cache):
    toy.edit("upper.py", "100", "200")
    before = set(cache.iterdir())
    outcome = toy.run("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99))")
    assert outcome.results == [20, 222]
    assert "could not be saved" in outcome.log
    assert set(cache.iterdir()) == before


@pytest.mark.parametrize("mode", [0o775, 0o1757])
def test_a_folder_that_others_can_write_is_not_used(toy, cache, mode):
    cache.chmod(mode)
    outcome = toy.run()
    assert (outcome.results, outcome.compiled) == (RESULTS, BOTH)
    assert f"{cache}: another user can write there" in outcome.log


def test_a_folder_of_another_user_is_not_used(toy, cache):
    if os.geteuid() == 0:
        os.chown(cache, 4321, -1)
        outcome = toy.run()
    else:  # Only root can give a folder away, so the process takes itself for somebody else.
        outcome = toy.run(f"import os; os.geteuid = lambda: {os.geteuid() + 1}")
    assert (outcome.results, outcome.compiled) == (RESULTS, BOTH)
    assert f"{cache}: another user can write there" in outcome.log


def test_a_file_that_is_cut_short_or_that_others_can_write_is_replaced(toy, cache):
    damaged, exposed = sorted(cache.iterdir())
    damaged.write_bytes(damaged.read_bytes()[:-100])
    exposed.chmod(0o666)
    assert toy.run() == (RESULTS, BOTH, "")
    assert toy.run() == (RESULTS, [], "")


def test_processes_that_start_together_compile_each_kernel_once(tmp_path):
    toy = Installation(tmp_path)
    outcomes = [outcome_of(process) for process in [toy.start(), toy.start()]]
    assert [outcome.results for outcome in outcomes] == [RESULTS, RESULTS]
    assert sorted(outcomes[0].compiled + outcomes[1].compiled) == BOTH
