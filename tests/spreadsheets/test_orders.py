import codecs
import csv
import io

import pytest

from service.spreadsheets import orders_csv


def orders(name, depot="D1"):
    stops = [
        {"station": "A", "arrive_minute": 1, "depart_minute": 2, "board": {"B": 10, "C": 20}},
        {"station": "B", "arrive_minute": 5, "depart_minute": 6, "board": {"C": 4}},
        {"station": "C", "arrive_minute": 9.5, "depart_minute": 9.5, "board": {}},
    ]
    plan = {"buses": [{"id": f"{depot}-1", "depot": depot, "runs": [{"stops": stops}]}]}
    return orders_csv(plan, {"stations": [{"id": "A", "name": name}, {"id": "B"}, {"id": "C"}]})


def test_each_stop_has_a_row_with_who_boards_alights_and_rides_on():
    assert (
        orders("万寿宫")
        == codecs.BOM_UTF8
        + (
            "bus,depot,run,station,station_name,arrive_minute,depart_minute,"
            "arrive_time,depart_time,board,alight,load\r\n"
            "D1-1,D1,1,A,万寿宫,1,2,,,30,0,30\r\n"
            "D1-1,D1,1,B,,5,6,,,4,10,24\r\n"
            "D1-1,D1,1,C,,9.5,9.5,,,0,24,0\r\n"
        ).encode()
    )


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1", '＝"a",b'])
def test_a_name_that_looks_like_a_formula_stays_text(name):
    first = next(csv.DictReader(io.StringIO(orders(name, depot=name).decode("utf-8-sig"))))
    assert first["station_name"] == first["depot"] == f"'{name}"
    assert first["bus"] == f"'{name}-1"


@pytest.mark.parametrize(
    ("depot", "bus"),
    [("1", "'1-1"), ("MAR", "'MAR-1"), ("2024", "'2024-1"), ("101", "101-1"), ("MA", "MA-1")],
)
def test_a_bus_id_that_looks_like_a_date_stays_text(depot, bus):
    first = next(csv.DictReader(io.StringIO(orders("West", depot).decode("utf-8-sig"))))
    assert (first["bus"], first["depot"]) == (bus, depot)


def bus(name, *runs, **state):
    """A run is its two stations and the minute that it starts."""

    def stop(station, minute):
        return {"station": station, "arrive_minute": minute, "depart_minute": minute, "board": {}}

    listed = [{"route": "A", "stops": [stop(a, at), stop(b, at + 9)]} for a, b, at in runs]
    return {"id": name, "depot": "D", "runs": listed} | state


def rows_of(buses, scenario, *columns, changed=False):
    content = orders_csv({"buses": buses}, {"stations": []} | scenario, changed)
    rows = csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
    return [tuple(row[column] for column in columns) for row in rows]


def test_a_route_is_on_every_row_of_its_run_and_a_hold_on_the_first():
    held = bus("b", ("A", "B", 12))
    held["runs"][0]["hold_until_minute"] = 12
    assert rows_of([held], {}, "route", "hold_until_minute") == [("A", "12"), ("A", "")]


def test_the_changed_orders_reach_every_driver_who_must_be_called():
    first, back, on = ("A", "B", 0), ("B", "A", 20), ("B", "C", 20)
    standing = [
        *(bus(name, first, back, fixed_runs=1) for name in ("same", "turned", "recalled")),
        bus("broken", first, back, fixed_runs=1, out_of_service=True),
        bus("kept", back),
    ]
    buses = [bus("same", first, back), bus("turned", first, on), bus("recalled", first)]
    buses += [bus("broken", first), bus("added", back)]
    scenario = {"underway": {"now_minute": 10, "buses": standing}}
    assert rows_of(buses, scenario, "bus", "station", "note", changed=True) == [
        ("turned", "B", ""),
        ("turned", "C", ""),
        ("recalled", "", "No further run"),
        ("added", "B", ""),
        ("added", "A", ""),
        ("kept", "", "Stay at the depot"),
    ]
