from contextlib import closing

import pytest

from service.store import Result, Store
from tests.support.scenarios import tiny
from tests.support.solving import front_of


@pytest.fixture(scope="session")
def front():
    return front_of(tiny())


@pytest.fixture
def result(front):
    """Makes a result with plan ids of its own each time."""
    return lambda: Result.from_front(front)


@pytest.fixture
def embedded_store(embedded_settings):
    with closing(Store(embedded_settings)) as store:
        yield store
