import pytest

from service.gtfs import read_feed, zip_folder
from tests.support.scenarios import ROOT


@pytest.fixture(scope="session")
def riverton_feed():
    return zip_folder(ROOT / "examples/riverton/feed")


@pytest.fixture
def scenario(riverton_feed):
    """Riverton's Red line, closed from Old Town to University."""
    return read_feed(riverton_feed).parts | {
        "starts_at": "2027-03-02T08:00:00+00:00",
        "closures": [{"line": "Red", "from": "OLD", "to": "UNI"}],
        "demand": [
            {"from": "WST", "to": "AIR", "passengers": 100},
            {"from": "UNI", "to": "MKT", "passengers": 30},
        ],
        "depots": [{"id": "west", "buses": 3, "lat": 38.209, "lon": -12.048}],
        "bus": {"capacity": 60, "cost_per_hour": 100, "cost_per_dispatch": 60},
        "travel": {"loaded_kmh": 18, "empty_kmh": 24, "dwell_minutes": 0.25},
    }
