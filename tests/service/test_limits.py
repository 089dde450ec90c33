"""Every limit, against a real server that has a cap on its memory."""

import gzip
import json
import socket
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from io import BytesIO

import psutil
import pytest
import requests

from service.gtfs import zip_folder
from service.settings import Settings
from tests.conftest import migrated
from tests.support.deployment import Deployment
from tests.support.requirements import require
from tests.support.scenarios import ROOT, tiny
from tests.support.waiting import wait_until

FORM = {"Content-Type": "multipart/form-data; boundary=x"}
MB = 2**20
MEMORY_CAP = 1024 * MB
PATIENCE_SECONDS = 180


@pytest.fixture(scope="module")
def capped(tmp_path_factory):
    require(hasattr(psutil, "RLIMIT_DATA"), "Limits on another process's memory")
    folder = tmp_path_factory.mktemp("capped")
    with Deployment(migrated(Settings(data_dir=folder / "data")), folder) as deployment:
        [server] = wait_until(deployment.api("--processes", "1").children)
        cap = server.memory_info().data + MEMORY_CAP
        server.rlimit(psutil.RLIMIT_DATA, (cap, cap))
        yield deployment


def post(capped, body, path="/v1/scenarios/validate", **options):
    data = json.dumps(body, separators=(",", ":")) if isinstance(body, dict) else body
    return requests.post(capped.url + path, data=data, timeout=PATIENCE_SECONDS, **options)


def with_line(stations, **line):
    ids = ["A", "B", "C", *(f"S{i}" for i in range(stations - 3))]
    return tiny() | {
        "stations": [{"id": id_, "lat": 1, "lon": i / 1000} for i, id_ in enumerate(ids)],
        "lines": [{"id": "1", "stations": ids} | line],
        "depots": [{"id": "D", "buses": 4, "lat": 1, "lon": 0}],
    }


def with_rows(rows, passengers=1):
    return tiny() | {"demand": [{"from": "A", "to": "C", "passengers": passengers}] * rows}


def with_depots(*buses):
    depots = [{"id": f"D{i or ''}", "buses": n, "lat": 1, "lon": 0} for i, n in enumerate(buses)]
    return with_line(3) | {"depots": depots}


def with_lines(lines):
    return tiny() | {"lines": [{"id": i + 1, "stations": ["A", "B"]} for i in range(lines)]}


def with_nesting(levels):
    return tiny() | {"metadata": json.loads('{"a":' * (levels - 1) + "0" + "}" * (levels - 1))}


LIMITS = {
    "stations": (5_000, with_line),
    "section": (40, lambda n: with_line(n, turnbacks=[])),
    "lines": (5_000, with_lines),
    "closures": (20, lambda n: tiny() | {"closures": tiny()["closures"] * n}),
    "demand rows": (250_000, with_rows),
    "passengers in a row": (5_000_000, lambda n: with_rows(1, n)),
    "passengers": (5_000_000, lambda n: with_rows(2, n / 2)),
    "depots": (200, lambda n: with_depots(*[1] * n)),
    "buses": (2_000, lambda n: with_depots(1_000, n - 1_000)),
    "time limit": (1_440, lambda n: tiny() | {"time_limit_minutes": n}),
    "max_seconds": (600, lambda n: tiny(max_seconds=n)),
    "population": (2_000, lambda n: tiny(population=n)),
    "generations": (100_000, lambda n: tiny(generations=n)),
}


@pytest.mark.parametrize("name", LIMITS)
def test_a_limit_can_be_reached_but_not_passed(capped, name):
    most, scenario_with = LIMITS[name]
    assert post(capped, scenario_with(most)).status_code == 200
    refused = post(capped, scenario_with(most + 1))
    assert refused.status_code == 422
    [fault] = refused.json()["errors"]
    assert f"{most:,}" in fault["detail"]


def test_a_study_has_at_most_200_jobs(capped):
    def study(**vary):
        return post(capped, {"scenario": tiny(), "vary": vary}, "/v1/studies")

    assert len(study(seed=list(range(100)), max_buses=[3, 4]).json()["rows"]) == 200
    assert "201 jobs" in study(seed=list(range(67)), max_buses=[2, 3, 4]).json()["detail"]


def test_a_posted_plan_has_at_most_250_000_stops(capped):
    def evaluation(buses):
        bus = {"depot": "D", "runs": [{"stops": [{"station": "A"}, {"station": "C"}]}] * 125}
        body = {"scenario": tiny(), "plan": {"buses": [bus] * buses}}
        return post(capped, body, "/v1/plans/evaluate").json()

    assert evaluation(1_000)["served"] == 120
    assert "The limit is 250,000" in evaluation(1_001)["detail"]


def test_nesting_stops_at_32_levels(capped):
    assert [post(capped, with_nesting(n)).status_code for n in (32, 33)] == [200, 400]
    assert post(capped, b"[" * (30 * MB)).status_code == 400


@pytest.mark.parametrize("form", ["plain", "chunked", "gzip"])
def test_a_body_stops_at_32_mb(capped, form):
    def status(size):
        raw = json.dumps(tiny()).encode().ljust(size)
        if form == "gzip":
            return post(capped, gzip.compress(raw, 1), headers={"Content-Encoding": "gzip"})
        return post(capped, iter([raw]) if form == "chunked" else raw)

    assert [status(n).status_code for n in (32 * MB, 32 * MB + 1, 48 * MB)] == [200, 413, 413]


def test_a_body_that_is_announced_as_too_large_is_not_waited_for(capped):
    connection = HTTPConnection("127.0.0.1", capped.port, timeout=PATIENCE_SECONDS)
    connection.request("POST", "/v1/jobs", b"{", {"Content-Length": str(1024 * MB)})
    assert connection.getresponse().status == 413
    connection.close()


def test_a_client_that_sends_all_before_it_reads_still_gets_the_refusal(capped):
    connection = HTTPConnection("127.0.0.1", capped.port, timeout=PATIENCE_SECONDS)
    connection.request("POST", "/v1/jobs", b" " * (40 * MB))
    assert "32 MB" in json.load(connection.getresponse())["detail"]
    connection.close()


def test_a_client_that_falls_silent_in_mid_request_does_not_keep_its_thread(capped):
    in_head = socket.create_connection(("127.0.0.1", capped.port), PATIENCE_SECONDS)
    in_body = HTTPConnection("127.0.0.1", capped.port, timeout=PATIENCE_SECONDS)
    in_upload = HTTPConnection("127.0.0.1", capped.port, timeout=PATIENCE_SECONDS)
    with in_head, closing(in_body), closing(in_upload):
        in_upload.request("POST", "/v1/scenarios/import", b"--x", FORM | {"Content-Length": "100"})
        in_head.sendall(b"GET /healthz HTTP/1.1\r\nHo")
        in_body.request("POST", "/v1/jobs", b"{", {"Content-Length": "100"})
        assert "stopped before its end" in json.load(in_body.getresponse())["detail"]
        assert "stopped before its end" in json.load(in_upload.getresponse())["detail"]
        assert in_head.recv(1) == b""


def test_a_feed_stops_at_200_mb(capped):
    feed = zip_folder(ROOT / "examples/riverton/feed")

    def status(size):
        """A zip is read from its end, so anything may stand before it."""
        head = b'--x\r\nContent-Disposition: form-data; name="gtfs"\r\n\r\n'
        whole, rest = divmod(size - len(feed), MB)
        chunks = [head, *[bytes(MB)] * whole, bytes(rest), feed, b"\r\n--x--"]
        return post(capped, iter(chunks), "/v1/scenarios/import", headers=FORM).status_code

    assert [status(200 * MB), status(200 * MB + 1)] == [200, 413]


def test_a_workbook_counts_as_unpacked(capped):
    workbook = BytesIO()
    with zipfile.ZipFile(workbook, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * (33 * MB))
    files = {"demand": ("od.xlsx", workbook.getvalue())}
    assert post(capped, None, "/v1/scenarios/import", files=files).status_code == 413


@pytest.mark.parametrize("item", [b"{}", b"[]", b'""', b"0.5", b'{"to":0}'])
def test_millions_of_tiny_values_are_refused_within_the_cap(capped, item):
    items = b",".join([item] * (31 * MB // (len(item) + 1)))
    assert post(capped, b'{"demand":[' + items + b"]}").status_code == 422


def test_large_requests_that_come_together_stay_within_the_cap_and_leave_nothing(capped):
    body = b'{"metadata":{"a":[' + b",".join([b'"ab"'] * (24 * MB // 5)) + b"]}}"
    [server] = capped.commands[0].children()
    before = server.memory_info().rss
    with ThreadPoolExecutor(8) as clients:
        replies = list(clients.map(lambda _: post(capped, body), range(8)))
    assert {reply.status_code for reply in replies} <= {422, 503}
    assert sum(reply.status_code == 422 for reply in replies) >= 4
    wait_until(lambda: server.memory_info().rss < before + 100 * MB, "the memory to be given back")


def test_a_fault_in_each_of_250_000_rows_gives_a_short_answer(capped):
    rows = [{"from": f"X{i}", "too": "A", "passengers": -1} for i in range(250_000)]
    assert len(post(capped, tiny() | {"demand": rows}).json()["errors"]) == 1_001
