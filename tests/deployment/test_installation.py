"""The package away from the checkout. Its dependencies are borrowed, so nothing is downloaded."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv

import pytest

from service.settings import Settings
from tests.support.deployment import Deployment
from tests.support.requirements import require
from tests.support.scenarios import ROOT, tiny

pytestmark = pytest.mark.slow


def run(*command, **options):
    finished = subprocess.run(command, capture_output=True, text=True, **options)
    assert finished.returncode == 0, finished.stdout + finished.stderr


@pytest.fixture(autouse=True)
def _share_compiled_code(monkeypatch):
    """It is named after its sources, which are the same. Compiling it again takes a minute."""
    if "NUMBA_CACHE_DIR" not in os.environ:
        monkeypatch.setenv("NUMBA_CACHE_DIR", str(ROOT / "solver/kernels/__pycache__/compiled"))


@pytest.fixture
def source(tmp_path):
    """Only what the Dockerfile copies, which shows that it is enough to build from."""
    folder = tmp_path / "source"
    folder.mkdir()
    allowed = (ROOT / ".dockerignore").read_text().split()
    for line in (ROOT / "Dockerfile").read_text().splitlines():
        if line.startswith("COPY ") and "--from" not in line:
            for name in line.split()[1:-1]:
                assert f"!{name}" in allowed
                if (ROOT / name).is_dir():
                    caches = shutil.ignore_patterns("__pycache__")
                    shutil.copytree(ROOT / name, folder / name, ignore=caches)
                else:
                    shutil.copy(ROOT / name, folder)
    return folder


def installed(requirement, source, tmp_path):
    prefix = tmp_path / "venv"
    venv.create(prefix, symlinks=True)
    # A folder named in a .pth file does not have its own read, so the checkout stays unseen.
    packages = next(prefix.glob("lib/*/site-packages"))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed"]
    run(prefix / "bin/python", "-m", "pip", "install", *offline, requirement)
    shutil.rmtree(source)

    elsewhere = tmp_path / "elsewhere"
    for name in ("busbridge", "migrations", "service", "solver", "worker"):
        (elsewhere / name).mkdir(parents=True)
        (elsewhere / name / "__init__.py").write_text("raise SystemExit('the wrong package')")
    return Deployment(Settings(data_dir=elsewhere / "data"), elsewhere, prefix / "bin/busbridge")


def test_from_a_wheel_it_serves_and_solves_among_folders_with_our_names(source, tmp_path):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, source)
    with installed(next(tmp_path.glob("*.whl")), source, tmp_path) as deployment:
        deployment.serve()
        assert deployment.wait_for_job(deployment.submit(tiny())).state == "succeeded"
        for path in ("/", "/docs", "/openapi.yaml", "/metrics"):
            assert deployment.get(path).status_code == 200


def test_from_a_git_url_it_migrates_and_serves(source, tmp_path):
    require(shutil.which("git"), "git")
    shutil.copy(ROOT / ".gitignore", source)
    author = ["-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=0"]
    for step in (["init"], ["add", "."], [*author, "commit", "-m", "All"]):
        run("git", *step, cwd=source)
    with installed(f"git+{source.as_uri()}", source, tmp_path) as deployment:
        deployment.serve()
        assert deployment.store.jobs.get(deployment.submit(tiny())).name == "Tiny"
