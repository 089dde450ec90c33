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
