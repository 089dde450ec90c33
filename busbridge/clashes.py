"""busbridge's other packages have everyday names, which a user's own file can hide."""

import sys
from importlib.util import find_spec
from pathlib import Path

INSTALLED_IN = Path(__file__).resolve().parents[1]


def refuse_clashes(*packages: str) -> None:
    """Raises `ImportError` with the file that Python would import in place of one of ours."""
    for package in packages:
        origin = _origin(package)
        if origin and Path(origin).resolve() != (INSTALLED_IN / package / "__init__.py").resolve():
            clash = Path(origin).parent if Path(origin).name == "__init__.py" else Path(origin)
            raise ImportError(
                f"{clash} hides the package `{package}`, which is a part of busbridge. Rename it, "
                "or move it out of the folders that Python imports from.",
                name=package,
                path=origin,
            )


def _origin(package: str) -> str | None:
    if package in sys.modules:
        return getattr(sys.modules[package], "__file__", None)
    spec = find_spec(package)
    return spec.origin if spec else None


# Here, so that it is done before `busbridge/__init__.py` imports from them.
refuse_clashes("solver", "service")
