"""Files as a feed's zip. The same files always give the same bytes."""

import io
import zipfile
from collections.abc import Iterable
from pathlib import Path


def zip_files(files: Iterable[tuple[str, bytes]]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files:
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def zip_folder(folder: Path) -> bytes:
    """An unzipped feed, zipped."""
    return zip_files((path.name, path.read_bytes()) for path in sorted(folder.glob("*.txt")))
