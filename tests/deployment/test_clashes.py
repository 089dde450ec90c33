"""A user's own files that have the names of our packages."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow


def run_script(folder, name, text):
    (folder / name).write_text(text)
    return subprocess.run([sys.executable, folder / name], capture_output=True, text=True)


@pytest.mark.parametrize("theirs", ["solver.py", "service.py", "solver/__init__.py"])
@pytest.mark.parametrize("first", ["", "import solver, service"])
def test_the_file_that_hides_a_package_is_named(tmp_path, theirs, first):
    (tmp_path / theirs).parent.mkdir(exist_ok=True)
    (tmp_path / theirs).touch()
    error = run_script(tmp_path, "plan.py", f"{first}\nimport busbridge").stderr.splitlines()[-1]
    assert error.startswith(f"ImportError: {tmp_path / theirs.partition('/')[0]} hides the package")


def test_a_script_that_has_such_a_name_itself_is_named(tmp_path):
    assert "service.py hides" in run_script(tmp_path, "service.py", "import busbridge").stderr


def test_what_hides_nothing_that_is_needed_does_no_harm(tmp_path):
    (tmp_path / "solver").mkdir()
    (tmp_path / "worker.py").touch()
    assert run_script(tmp_path, "plan.py", "import worker, busbridge").returncode == 0
    assert "worker.py hides" in run_script(tmp_path, "plan.py", "import busbridge.processes").stderr
