import pytest

from service.store import Result
from tests.support.scenarios import tiny
from tests.support.solving import front_of


@pytest.fixture(scope="session")
def front():
    return front_of(tiny())


@pytest.fixture
def result(front):
    """Makes a result with plan ids of its own each time."""
    return lambda: Result.from_front(front)
