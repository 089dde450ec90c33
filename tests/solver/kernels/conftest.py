import pytest


@pytest.fixture(scope="package", autouse=True)
def _compiled_kernels():
    """These tests bring their own kernels, and need none of the solver's."""
