"""Where compiled code is kept. Whoever can write there can run code as this user.

So a folder or file counts only if it belongs to this user or to root, and neither its group nor
others can write to it. It is checked after it is opened, so that it cannot be swapped in between.
"""

import logging
import os
import stat
import time
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

from numba.core import config

LONGEST_WAIT_SECONDS = 120  # for another process to compile a kernel; it may be suspended

log = logging.getLogger(__name__)


class _Untrusted(OSError):
    pass


def read(name: str) -> Iterator[bytes]:
    """The file's content, from each folder that has it."""
    for path in _folders()[0]:
        with suppress(OSError), _opened(path) as folder, _opened(name, folder) as file:
            with open(file, "rb", closefd=False) as stream:
                content = stream.read()
            yield content


def write(name: str, content: bytes) -> None:
    if path := _folders()[1]:
        try:
            _write(path, name, content)
        except OSError as error:
            log.warning("Compiled code could not be saved in %s: %s", path, error)


@contextmanager
def turn_to_write(name: str) -> Iterator[None]:
    """Wait while another process makes this file. It only saves work, so it never fails."""
    with ExitStack() as stack:
        if path := _folders()[1]:
            with suppress(OSError):
                stack.enter_context(_lock(path, f"{name}.lock"))
        yield


@cache
def _folders() -> tuple[list[Path], Path | None]:
    """Those to read from, and the last of them, if it is one to write to."""
    readable = []
    for path in _candidates():
        try:
            path.mkdir(0o755, parents=True, exist_ok=True)
            with _opened(path):
                readable.append(path)
            if os.access(path, os.W_OK):
                return readable, path
        except _Untrusted:
            log.warning("Compiled code is not kept in %s: another user can write there.", path)
        except OSError:
            continue
    log.warning(
        "No folder can keep compiled code, so each process compiles what it lacks. "
        "Set NUMBA_CACHE_DIR to a folder that only this user can write."
    )
    return readable, None


def _candidates() -> Iterator[Path]:
    if os.name != "posix":  # Elsewhere, a file's mode does not tell who can write to it.
        return
    if chosen := config.CACHE_DIR:  # type: ignore[attr-defined]
        yield Path(chosen).absolute()
    yield Path(__file__).parent / "__pycache__" / "compiled"
    with suppress(RuntimeError):  # The user has no home.
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "busbridge")
    temporary = Path(os.environ.get("TMPDIR") or "/tmp", f"busbridge-kernels-{os.geteuid()}")
    if not os.path.islink(temporary):  # noqa: PTH114 (Anybody could have put a link there.)
        yield temporary


@contextmanager
def _opened(path: Path | str, folder: int | None = None, flags: int = 0) -> Iterator[int]:
    mode = 0o644 if flags & os.O_WRONLY else 0o600  # Others may read code, but not hold a lock.
    descriptor = os.open(path, flags | os.O_NONBLOCK, mode, dir_fd=folder)
    try:
        status = os.fstat(descriptor)
        if status.st_uid not in (0, os.geteuid()) or status.st_mode & (stat.S_IWGRP | stat.S_IWOTH):
            raise _Untrusted(f"another user can write to {path}")
        yield descriptor
    finally:
        os.close(descriptor)


def _write(path: Path, name: str, content: bytes) -> None:
    draft = f"{name}.{uuid.uuid4().hex}"
    with _opened(path) as folder:
        try:
            with (
                _opened(draft, folder, os.O_WRONLY | os.O_CREAT | os.O_EXCL) as file,
                open(file, "wb", closefd=False) as stream,
            ):
                stream.write(content)
            os.replace(draft, name, src_dir_fd=folder, dst_dir_fd=folder)
        finally:
            with suppress(FileNotFoundError):
                os.unlink(draft, dir_fd=folder)


@contextmanager
def _lock(path: Path, name: str) -> Iterator[None]:
    import fcntl

    deadline = time.monotonic() + LONGEST_WAIT_SECONDS
    with _opened(path) as folder, _opened(name, folder, os.O_RDWR | os.O_CREAT) as file:
        while time.monotonic() < deadline:
            with suppress(BlockingIOError):
                fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            time.sleep(0.05)
        try:
            yield
        finally:
            with suppress(OSError):
                os.unlink(name, dir_fd=folder)
