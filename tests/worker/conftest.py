from contextlib import closing

import pytest

from service.queue.broker import Broker


@pytest.fixture
def broker(settings):
    with closing(Broker(settings)) as broker:
        yield broker
