import pytest

from solver.solve import warm_up

pytest.register_assert_rewrite("tests.solver.audit")


@pytest.fixture(scope="package", autouse=True)
def _compiled_kernels():
    """Otherwise compiling would use up the first search's `max_seconds`."""
    warm_up()
