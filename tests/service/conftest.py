from contextlib import contextmanager

import pytest

from service.app import create_app
from tests.support.scenarios import tiny
from tests.support.solving import solve_queued


@contextmanager
def client_of(settings):
    app = create_app(settings)
    try:
        yield app.test_client()
    finally:
        app.extensions["busbridge"].store.close()


@pytest.fixture
def client(settings):
    """The app on each stack in turn."""
    with client_of(settings) as client:
        yield client


@pytest.fixture
def embedded(embedded_settings):
    """The app on SQLite alone, for what does not depend on the database."""
    with client_of(embedded_settings) as client:
        yield client


def problem(response, status):
    assert response.status_code == status, response.text
    assert response.content_type == "application/problem+json"
    assert response.json["status"] == status
    return response.json


def faults(response):
    """Pointer to detail."""
    return {error["pointer"]: error["detail"] for error in problem(response, 422)["errors"]}


def publishable(**options):
    """The tiny scenario, with all that a feed and alerts need."""
    return tiny(**options) | {
        "starts_at": "2026-03-02T08:15:00Z",
        "agency": {"name": "Metro", "url": "https://metro.example", "timezone": "Europe/London"},
        "stations": [
            {"id": id_, "lat": 51.5, "lon": i / 100, "gtfs_stops": [f"{id_}1"]}
            for i, id_ in enumerate("ABC")
        ],
        "lines": [tiny()["lines"][0] | {"gtfs_routes": ["R1"]}],
    }


def solved(client, body, path="/v1/jobs"):
    """The job that a request makes, once it has its result."""
    response = client.post(path, json=body)
    assert response.status_code == 202, response.text
    solve_queued(client.application.extensions["busbridge"].store)
    return client.get(response.location).json
