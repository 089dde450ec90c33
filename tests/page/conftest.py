"""A real Chromium. Any script error, policy violation or request to another host fails a test."""

import json
import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.requirements import require
from tests.support.scenarios import ROOT

NAMES = ("chromium", "chromium-browser", "google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
PATIENCE_MILLISECONDS = 60_000


# Playwright runs an event loop, which must not outlast this package's tests.
@pytest.fixture(scope="package")
def browser():
    program = require(next(filter(None, map(shutil.which, NAMES)), None), "Chromium")
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=[*QUIET, "--disable-quic"])


@pytest.fixture
def page(browser, service):
    complaints = []

    def on_message(message):
        # The browser also logs every 4xx reply, and those are the API's way of answering.
        if message.type == "error" and "Failed to load resource" not in message.text:
            complaints.append(message.text)

    def on_request(request):
        if urlsplit(request.url).hostname not in ("127.0.0.1", None):
            complaints.append(request.url)

    with browser.new_context(base_url=service.url, has_touch=True) as context:
        context.set_default_timeout(PATIENCE_MILLISECONDS)
        page = context.new_page()
        page.on("pageerror", lambda error: complaints.append(error.stack))
        page.on("console", on_message)
        page.on("request", on_request)
        yield page
    assert complaints == []


@pytest.fixture(scope="package")
def solved(service):
    """Submits a scenario, and returns its job once it has ended."""

    def solve(scenario):
        job_id = service.submit(scenario)
        service.wait_for_job(job_id)
        return service.get(f"/v1/jobs/{job_id}").json()

    return solve


@pytest.fixture(scope="package")
def street_job(solved):
    """The street example, briefly searched: routes, berths, positions and clock times."""
    scenario = json.loads((ROOT / "examples/street.json").read_text(encoding="utf-8"))
    scenario["options"] |= {"population": 8, "generations": 2}
    return solved(scenario)


@pytest.fixture
def street_plan(service, street_job):
    return service.get(street_job["links"]["plan"]).json()
