import pytest

from service.spreadsheets import Upload, merge_files
from solver.notices import ScenarioError
from tests.spreadsheets.files import SCENARIO, faults, merged, warnings


def test_line_and_order_give_the_lines():
    content = "Code;Station;Latitude;lng;Line;Seq\nB;Hub;12,995;77,5;red;10\nA;West;12;77;red;2\n"
    content += "B;Hub;12,995;77,5;7.0;1\nC;East;13;78;7.0;2\nX;Apart;;;;"
    scenario, said = merged("stations", content, {})
    assert scenario["lines"] == [
        {"id": "red", "stations": ["A", "B"]},
        {"id": "7", "stations": ["B", "C"]},
    ]
    assert [station["id"] for station in scenario["stations"]] == ["B", "A", "C", "X"]
    assert scenario["stations"][0] == {"id": "B", "name": "Hub", "lat": 12.995, "lon": 77.5}
    assert not said


def test_a_station_that_lacks_its_line_among_the_others_is_named():
    said = warnings("stations", "id,line\nA,1\nB,\nC,1", {})
    assert said == {"no_line": "file.csv, row 3: the line is empty, so 'B' was put on none."}


def test_of_an_id_and_a_code_the_id_counts():
    scenario, _ = merged("stations", "stop_code,stop_id,stop_name\n77,A,West", {})
    assert scenario["stations"] == [{"id": "A", "name": "West"}]


@pytest.mark.parametrize("total", ["Total", "Subtotal", "合 计", "All depots"])
@pytest.mark.parametrize("rows", ["{},9\nA,4\nB,5", "A,4\n{},4\nB,5", "A,4\nB,5\n{},9"])
def test_a_total_of_buses_is_never_a_depot(total, rows):
    scenario, _ = merged("depots", "depot,buses\n" + rows.format(total), {})
    assert [(depot["id"], depot["buses"]) for depot in scenario["depots"]] == [("A", 4), ("B", 5)]


@pytest.mark.parametrize(
    ("kind", "header"),
    [("km", "Road distance (km)"), ("km", "距离/km"), ("minutes", "Driving time (min)")],
)
def test_a_travel_header_may_say_more(kind, header):
    content = f"Closure in Mile End\nfrom,to,{header}\nD1,S1,2"
    assert merged(kind, content)[0]["travel"][kind] == {"D1": {"S1": 2}}


def test_a_ring_ends_where_it_starts_and_may_mark_its_turnbacks():
    scenario, _ = merged("stations", "id,line,turnback\nA,o,yes\nB,o,\nC,o,x\nA,o,yes", {})
    assert scenario["lines"] == [{"id": "o", "stations": list("ABCA"), "turnbacks": ["A", "C"]}]


def test_what_the_file_has_no_column_for_is_kept():
    scenario, _ = merged("stations", "name,line\n万寿宫,1\n서울역,1\nCafé Müller,1")
    assert scenario == SCENARIO
    scenario, _ = merged("depots", "id,lat,lon\nD1,28.6,115.9")
    assert scenario["depots"] == [SCENARIO["depots"][0] | {"lat": 28.6, "lon": 115.9}]


@pytest.mark.parametrize(
    "content", ["depot,buses\nD1,4", "depot,buses\n下正街,4", "Depot,Name,Buses\nD1,下正街,4"]
)
def test_a_column_headed_depot_may_hold_ids_or_names(content):
    assert merged("depots", content)[0]["depots"] == [{"id": "D1", "name": "下正街", "buses": 4}]


def test_distances_may_be_headed_depot_and_station():
    assert merged("km", "Station,Depot,km\nS1,D1,2")[0]["travel"]["km"] == {"D1": {"S1": 2}}


def test_a_depot_without_a_bus_count_has_none():
    content = "id,name,operator,peak_vehicle_requirement\nA,Sutton,General,86"
    assert merged("depots", content)[0]["depots"] == [{"id": "A", "name": "Sutton", "buses": 0}]
    said = warnings("depots", content)
    assert "'operator', 'peak_vehicle_requirement'" in said["unknown_columns"]
    assert said["no_bus_count"].endswith(": A.")
    assert said["entries_replaced"].endswith(": D1.")


def test_a_depot_may_have_its_own_vehicle_and_the_list_a_total():
    scenario, _ = merged(
        "depots", "Garage,Fleet,Capacity,ready\nNorth,4,110,7.5\nTotal,4,,\nSource: rota", {}
    )
    north = {"id": "North", "name": "North", "buses": 4, "ready_minute": 7.5}
    assert scenario["depots"] == [north | {"bus": {"capacity": 110}}]


@pytest.mark.parametrize(
    ("kind", "content", "code", "row"),
    [
        ("stations", "id,name\nA,West\nA,East", "repeated_entry", 3),
        ("stations", "id,line,order\nA,1,1\nB,1,1", "repeated_entry", 3),
        ("stations", "id,line\nA,1\nB,1\nB,1", "repeated_entry", 4),
        ("stations", "id,line,order\nA,1,1\nB,1,", "empty_cell", 3),
        ("stations", "id,line\nA,1\nB,1\nC,1/2", "short_line", 4),
        ("stations", "id,lat,lon\nA,115.9,28.6", "out_of_range", 2),
        ("stations", "id,name\nA,Hall, East", "too_many_cells", 2),
        ("depots", "id,buses\nA,1\nA,2", "repeated_entry", 3),
        ("depots", "id,buses\nA,2.5", "out_of_range", 2),
        ("depots", "id\n" + "\n".join(map(str, range(201))), "too_many_rows", 202),
        ("stations", "id\n" + "A\n" * 55_000, "too_many_rows", 55_001),
        ("km", ",S1,S2\n" + "S1,1,2\n" * 170_000, "too_many_rows", 166_668),
        ("km", "from," * 6_000 + "to", "too_many_columns", 1),
        ("km", "from,to,distance (miles)\nD1,S1,2", "wrong_unit", 1),
        ("km", "Distances in miles\n,S1\nD1,2", "wrong_unit", 1),
        ("km", "起点,终点,距离/m\nD1,S1,2000", "wrong_unit", 1),
        ("minutes", "Unit:,seconds\nfrom,to,time\nD1,S1,200", "wrong_unit", 1),
        ("km", "from,to,km\nD1,S1,2\nD1,S1,3", "repeated_entry", 3),
        ("minutes", "from,to,km\nD1,S1,2", "missing_column", 1),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_faulty_file_is_refused_at_its_row(kind, content, code, row):
    (fault,) = faults(kind, content)
    assert fault.code == code
    assert fault.detail.startswith(f"file.csv, row {row}: ")


@pytest.mark.parametrize("kind", ["km", "minutes"])
@pytest.mark.parametrize(
    "content",
    [";S1;S2\n下正街;4,200;4,780\nS1;0;1,100", "from,to,KIND\nD1,S1,4.2\nD1,S2,4.78\nS1,S2,1.1"],
)
def test_a_travel_table_may_be_a_matrix_or_rows(kind, content):
    table = {"D1": {"S1": 4.2, "S2": 4.78}, "S1": {"S2": 1.1}}
    scenario, _ = merged(kind, content.replace("KIND", kind))
    assert scenario["travel"] == SCENARIO["travel"] | {kind: table}


def test_demand_may_name_the_stations_of_another_file():
    files = {
        "demand": Upload("od.csv", b"from,to,trips\nWest,East,3"),
        "stations": Upload("stations.csv", b"id,name\nA,West\nB,East"),
    }
    assert merge_files({}, files)[0]["demand"] == [{"from": "A", "to": "B", "passengers": 3}]


def test_the_faults_of_every_file_come_at_once():
    files = {"demand": Upload("od.csv", b""), "km": Upload("km.csv", b"from,to,km\nD1,S1,far")}
    with pytest.raises(ScenarioError) as refusal:
        merge_files(SCENARIO, files)
    assert [fault.pointer for fault in refusal.value.faults] == ["/demand", "/travel/km"]
