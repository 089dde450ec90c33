"""Feeds drawn from a known network must give that network back."""

import math
from itertools import pairwise
from random import Random

import pytest

from service.gtfs import read_feed
from service.schemas import read_scenario
from solver.notices import ScenarioError
from tests.gtfs.feeds import stop, tables, text_of, zipped
from tests.support.scenarios import tiny


def for_seeds(count):
    """Runs a test with so many generators, the same ones every time."""

    def decorate(check):
        def test():
            for seed in range(count):
                print("seed", seed)
                check(Random(seed))

        return test

    return decorate


def hops(lines):
    return sorted(sorted(hop) for line in lines for hop in pairwise(line))


def draw_track(random):
    """Stations' positions, and paths from end to end: a ring, or a trunk with up to two forks."""
    count = random.randint(5, 12)
    if random.random() < 0.25:
        angles = {f"s{i}": 2 * math.pi * i / count for i in range(count)}
        places = {key: (3000 * math.cos(a), 3000 * math.sin(a)) for key, a in angles.items()}
        return places, [[*places, "s0"]]
    places = {f"s{i}": (1200 * i, random.uniform(-200, 200)) for i in range(count)}
    paths = [list(places)]
    for side in random.sample([-1, 1], random.randint(0, 2)):
        fork = random.randint(1, count - 2)
        arm = {f"b{side}.{i}": (1200 * (fork + i), side * 1200 * i) for i in range(1, 4)}
        places |= arm
        paths.append(paths[0][: fork + 1] + list(arm))
    return places, paths


def draw_trips(random, path):
    """Two parts that meet and call everywhere, among short turns and expresses."""
    cut = random.randint(1, len(path) - 2)
    trips = [path[: cut + 1], path[cut:]] if path[0] != path[-1] else [path]
    for _ in range(random.randint(0, 4)):
        first, last = sorted(random.sample(range(len(path) - 1), 2))
        between = [s for s in path[first + 1 : last] if random.random() < 0.6]
        trips += [[path[first], *between, path[last]]] * random.randint(1, 3)
    return [trip[:: random.choice([1, -1])] for trip in trips]


def draw_feed(random):
    places, paths = draw_track(random)
    stops = []
    for key, (east, north) in places.items():
        parent = random.choice([key, "", "lost"])
        stops += [stop(key, east, north)] if parent == key else []
        for side in "12":
            name = random.choice([key, key.upper(), f"{key} platform {side}", f"{key}_{side}"])
            at = east + random.uniform(-60, 60), north + random.uniform(-60, 60)
            stops.append(stop(f"{key}/{side}", *at, name, random.choice([parent, ""])))
    trips = [trip for path in paths for trip in draw_trips(random, path)]
    by_platform = [[f"{key}/{random.choice('12')}" for key in trip] for trip in trips]
    return tables({"1": by_platform}, stops), paths


@pytest.mark.slow
@for_seeds(300)
def test_the_lines_cover_the_track_once_whatever_the_trips_and_platforms(random):
    files, paths = draw_feed(random)
    parts = read_feed(zipped(files)).parts
    lines = [[key.split("/")[0] for key in line["stations"]] for line in parts["lines"]]
    assert len(parts["stations"]) == len({key for path in paths for key in path})
    assert hops(lines) == sorted(map(list, set(map(tuple, hops(paths)))))
    assert len(lines) <= len(paths)


@for_seeds(50)
def test_the_order_of_rows_and_columns_changes_nothing(random):
    files, _ = draw_feed(random)
    expected = read_feed(zipped(files)).parts
    for name in ("stops.txt", "stop_times.txt"):
        columns = random.sample(list(files[name][0]), len(files[name][0]))
        rows = random.sample(files[name], len(files[name]))
        files[name] = [{column: row[column] for column in columns} for row in rows]
    assert read_feed(zipped(files)).parts == expected


def assert_is_a_network(parts):
    first = parts["lines"][0]
    closure = {"line": first["id"], "from": first["stations"][0], "to": first["stations"][1]}
    travel = {"loaded_kmh": 20, "empty_kmh": 20}
    rest = {"closures": [closure], "demand": [], "depots": [], "travel": travel}
    stations = [{"lat": 48, "lon": 11} | station for station in parts["stations"]]
    read_scenario(tiny() | parts | rest | {"stations": stations})
    assert {s["id"] for s in stations} == {s for line in parts["lines"] for s in line["stations"]}


@pytest.mark.slow
@for_seeds(200)
def test_any_trips_at_all_give_a_valid_network_in_which_they_can_be_made(random):
    ids = "ABCDEFGHIJ"[: random.randint(2, 10)]
    stops = [stop(key, random.uniform(0, 9000), random.uniform(0, 900)) for key in ids]
    trips = [["A", "B", *random.choices(ids, k=random.randint(0, 6))] for _ in range(2)]
    trips += [random.sample(ids, random.randint(2, len(ids))) for _ in range(random.randint(0, 4))]
    parts = read_feed(zipped(tables({"1": trips[::2], "2": trips[1::2]}, stops))).parts
    assert_is_a_network(parts)
    for trip in trips:
        reached = {trip[0]}
        for line in parts["lines"] * len(parts["lines"]):
            reached |= set(line["stations"]) if reached & set(line["stations"]) else set()
        assert reached >= set(trip)


@pytest.mark.slow
@for_seeds(300)
def test_a_damaged_feed_is_read_or_refused_and_never_crashes(random):
    files = {name: text_of(rows).encode() for name, rows in draw_feed(random)[0].items()}

    def damaged(content):
        at = random.randrange(len(content))
        junk = random.choice([b'"', b",", b"\n", b"\0", b"\xff", b"-", random.randbytes(4)])
        return content[:at] + junk + content[at + random.choice([0, len(junk)]) :]

    name = random.choice([*files, None])
    content = zipped(files | {name: damaged(files[name])}) if name else damaged(zipped(files))
    try:
        feed = read_feed(content)
    except ScenarioError as error:
        assert str(error).encode().startswith(b"/gtfs: gtfs: ")
    else:
        assert_is_a_network(feed.parts)
