from contextlib import contextmanager

import pytest

from service.app import create_app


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
