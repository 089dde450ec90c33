"""Small random scenarios and plans, each from a `random.Random`.

Figures come from short lists, so that buses and passengers often meet in the same instant.
"""

from itertools import pairwise, permutations

from tests.solver.cases import bus, closure, line, network, trip, understood

STATIONS = "ABCDEFG"


def random_network(random):
    """Up to three lines that may cross, share track, form rings or not meet at all."""
    lines = []
    for name in "123"[: random.randint(1, 3)]:
        stations = random.sample(STATIONS, random.randint(2, 5))
        if lines and random.random() < 0.5:
            shared = random.choice(lines)["stations"][1:4]
            stations = list(dict.fromkeys(stations[:1] + shared + stations[1:]))[:5]
        turnbacks = random.choice([None, random.sample(stations, 2)])
        ring = len(stations) > 2 and random.random() < 0.25
        lines.append(line(name, stations + stations[:1] * ring, turnbacks))
    closures = [
        closure(closed["id"], random.choices(closed["stations"], k=2))
        for closed in random.choices(lines, k=random.randint(1, 3))
    ]
    return network(lines, closures)


def random_scenario(random, *, timed=None, **options):
    """`timed` says whether people may appear after minute 0. By default they do in half."""
    scenario = random_network(random)
    if timed is None:
        timed = options.get("boarding") != "even" and random.random() < 0.5
    stations = [station["id"] for station in scenario["stations"]]
    closed = [section.stations for section in understood(scenario).sections]
    for _ in range(random.randint(1, 6)):
        ends = random.sample(random.choice([stations, *closed, *closed]), 2)
        for _ in range(random.randint(1, 2)):
            first = random.choice([0, 0, 5, 12.5]) * timed
            last = first + random.choice([0, 10, 30]) * timed
            scenario["demand"].append(trip(ends, random.choice([1, 2.5, 7, 10, 24]), first, last))
    scenario["depots"] = [_random_depot(random, name) for name in "XYZ"[: random.randint(1, 3)]]
    scenario["travel"] = _random_travel(random, scenario)
    scenario["time_limit_minutes"] = random.choice([30, 60, 120, 180])
    if random.random() < 0.2:
        options = {"max_buses": random.randint(1, 4)} | options
    return scenario | {"options": options}


def _random_depot(random, name):
    vehicle = {
        "capacity": random.choice([4, 10, 25]),
        "load_factor": random.choice([0.7, 1, 1.25]),
        "cost_per_hour": random.choice([0, 45, 200]),
        "cost_per_dispatch": random.choice([0, 30, 100]),
    }
    return {
        "id": name,
        "buses": random.randint(1, 4),
        "ready_minute": random.choice([0, 0, 2, 7.333]),
        "bus": random.choice([{}, vehicle]),
    }


def _random_travel(random, scenario):
    """Coordinates for all, overlaid with tables that need not obey the triangle inequality."""
    places = scenario["stations"] + scenario["depots"]
    for place in places:
        place |= {"lat": 50 + random.randint(0, 30) / 1000, "lon": random.randint(0, 40) / 1000}
    hops = [hop for each in scenario["lines"] for hop in pairwise(each["stations"])]
    pairs = list(permutations([place["id"] for place in places], 2))

    def table():
        entries, values = {}, random.choice([(0, 1, 2), (1, 2, 3, 5), (0.37, 1.9, 4.21, 9)])
        for a, b in random.choice([[], hops, pairs, hops + random.sample(pairs, 3)]):
            entries.setdefault(a, {})[b] = random.choice(values)
        return entries

    return {
        "loaded_kmh": random.choice([20, 30, 60]),
        "empty_kmh": random.choice([20, 30, 60]),
        "dwell_minutes": random.choice([0, 0, 0.5, 1]),
        "km": table(),
        "minutes": table(),
    }


def random_buses(random, scenario):
    """(depot, runs, leave minute) of buses that keep every rule but perhaps the time limit."""
    sections = [section.stations for section in understood(scenario).sections]
    options = scenario["options"]

    def run():
        stations = random.choice(sections)[:: random.choice([1, -1])]
        size = 2 if options.get("boarding") == "even" else random.randint(2, len(stations))
        return [stations[i] for i in sorted(random.sample(range(len(stations)), size))]

    favourites = [run() for _ in range(random.randint(1, 6))]
    buses = [
        (
            depot["id"],
            random.choices(favourites, k=random.randint(1, 4)),
            random.choice([None, None, 8, 12.34]),
        )
        for depot in scenario["depots"]
        for _ in range(random.randint(1, depot["buses"]))
    ]
    return buses[: options.get("max_buses")]


def random_street(random, **options):
    """A scenario with some of the street's fields, each often enough to meet the others."""
    scenario = random_scenario(random, **options)
    slowdowns = [
        {"from_minute": minute, "factor": random.choice([0.5, 1, 3])}
        for minute in random.sample([0, 8, 12.5, 30], 2)
    ]

    def some(share, **fields):
        return {
            key: random.choice(values) for key, values in fields.items() if random.random() < share
        }

    scenario["travel"] |= some(
        0.7, board_seconds=[1, 6, 30], alight_seconds=[1, 6], berths=[1, 1, 2]
    )
    scenario["travel"] |= some(0.4, slowdowns=[slowdowns])
    for station in scenario["stations"]:
        station |= some(0.15, berths=[1, 3])
    scenario["options"] = some(0.5, max_wait_minutes=[5, 20]) | scenario["options"]
    return scenario | some(0.3, demand_factor=[0.7, 1.3, 3], reopens_minute=[12.5, 20])


def random_orders(random, scenario):
    """`random_buses` as a plan's `buses`, some of them held."""
    buses = [bus(*runs, depot=d, leave=leave) for d, runs, leave in random_buses(random, scenario)]
    for run in (run for each in buses for run in each["runs"] if random.random() < 0.2):
        run["hold_until_minute"] = random.choice([8, 12.5, 30, 44.44])
    random.shuffle(buses)
    return buses


def random_changes(random, scenario, plan):
    """Changes that a re-plan must take, often at the very minute that a bus leaves a stop."""
    before = scenario.get("underway", {}).get("now_minute", 0)
    stops = [stop for each in plan["buses"] for run in each["runs"] for stop in run["stops"]]
    now = random.choice([before, before + 7, before + 15, *(s["depart_minute"] for s in stops[:6])])
    now = min(max(now, before), scenario["time_limit_minutes"])
    reports = [{"late_minutes": 9.5}, {"out_of_service": True}, {"out_of_service": False}]
    depot = random.choice(scenario["depots"])
    stations = list(dict.fromkeys(flow["from"] for flow in plan["flows"]))
    changes = {
        "buses": [{"id": b["id"]} | random.choice(reports) for b in plan["buses"][::2]],
        "waiting": [{"station": s, "passengers": random.choice([0, 5, 40])} for s in stations[:2]],
        "driving_factor": random.choice([0.5, 2]),
        "reopens_minute": now + random.choice([0, 10]),
        "demand": [trip((f["from"], f["to"]), 9) for f in plan["flows"][:1]],
        "depots": [{"id": depot["id"], "buses": depot["buses"] + 2}],
    }
    changes = {key: value for key, value in changes.items() if random.random() < 0.45}
    if changes.get("reopens_minute", scenario.get("reopens_minute", now)) < now:
        changes.pop("demand", None)
    return changes | {"now_minute": now}


def tiny_scenario(random, **options):
    """Three stations and two or three buses: few enough plans to try them all."""
    pairs = random.sample(list(permutations("ABC", 2)), random.randint(1, 3))
    demand = [trip(pair, random.randint(3, 22)) for pair in pairs]
    scenario = network([line("1", "ABC")], [closure("1", "AC")], demand)
    scenario["depots"] = [
        _random_depot(random, name) | {"buses": buses}
        for name, buses in zip("XY", random.choice([(1, 1), (2, 1), (3, 0)]), strict=True)
    ]
    scenario["travel"] = {
        "loaded_kmh": random.choice([20, 30, 60]),
        "empty_kmh": random.choice([20, 30]),
        "dwell_minutes": random.choice([0, 0.5]),
        "km": {a: {b: random.choice([2, 3, 4.5, 9]) for b in "ABC" if b != a} for a in "ABCXY"},
    }
    return scenario | {"time_limit_minutes": random.choice([35, 45]), "options": options}
