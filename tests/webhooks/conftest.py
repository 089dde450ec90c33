from contextlib import ExitStack

import pytest

from tests.support.receiver import Receiver


@pytest.fixture
def new_receiver():
    with ExitStack() as cleanup:
        yield lambda *answer, **options: cleanup.enter_context(Receiver(*answer, **options))


@pytest.fixture
def receiver(new_receiver):
    return new_receiver()
