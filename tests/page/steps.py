"""What a user does on the page, in the words of the tests."""

import re
from pathlib import Path

from playwright.sync_api import expect


def job_in_address(page, service):
    """The job that the page has gone to, once it has ended."""
    page.wait_for_url(re.compile(r"#/jobs/[\w-]+(\?.*)?$"))
    job_id = re.search(r"#/jobs/([\w-]+)", page.url)[1]
    service.wait_for_job(job_id)
    return service.get(f"/v1/jobs/{job_id}").json()


def drop(page, files):
    chosen = [
        {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        for name, content in files.items()
    ]
    page.get_by_label("Drop files here").set_input_files(chosen)


def download(page, name):
    page.get_by_text("Download", exact=True).click()
    with page.expect_download() as saved:
        page.locator(".menu").get_by_text(name, exact=True).click()
    return Path(saved.value.path()).read_bytes()


def click_station(page, station):
    # The first check may put faults above the map, which would move it under the pointer.
    expect(page.locator(".submit")).not_to_contain_text("Checking")
    chart = page.locator(".map .chart")
    dot = chart.locator(f'circle[data-id="{station}"]')
    expect(dot).to_be_attached()
    chart.click(position=dot.evaluate("(e) => ({x: e.cx.baseVal.value, y: e.cy.baseVal.value})"))


def page_count(page, paper="A4"):
    return len(re.findall(rb"/Type /Page\b", page.pdf(format=paper)))


def call(page, module, name, *arguments):
    """A function of the page's own modules."""
    script = """async ([module, name, values]) => {
        const result = (await import(`./page/js/${module}.js`))[name](...values);
        return result instanceof Map ? Object.fromEntries(result) : result;
    }"""
    if page.url == "about:blank":
        page.goto("/")
    return page.evaluate(script, [module, name, list(arguments)])
