import pytest

from tests.spreadsheets.files import faults, merged, trips, warnings


@pytest.mark.parametrize(
    ("encoding", "name", "station"),
    [
        *((e, "万寿宫", "S1") for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "gbk")),
        ("cp949", "서울역", "S2"),
        ("cp1252", "Café Müller", "S3"),
    ],
)
def test_a_mark_or_a_known_name_settles_the_encoding(encoding, name, station):
    content = f"from,to,trips\n{name},S1,5\n".encode(encoding)
    assert trips(content) == [(station, "S1", 5)]
    assert not warnings("demand", content)


def test_a_title_in_any_encoding_does_no_harm():
    assert trips("早高峰\nfrom,to,trips\nS1,S2,5".encode("gbk")) == [("S1", "S2", 5)]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", ["万寿宫", "八一馆", "师大南路"]),
        ("cp949", ["서울역", "시청", "종각", "동대문", "청량리"]),
        ("cp1252", ["Châtelet", "Müllerstraße", "São Bento"]),
    ],
)
def test_new_names_in_a_code_page_are_read_with_a_warning(encoding, names):
    content = "".join(["id,name\n", *(f"S{i},{n}\n" for i, n in enumerate(names))]).encode(encoding)
    assert [s["name"] for s in merged("stations", content, {})[0]["stations"]] == names
    assert names[0] in warnings("stations", content, {})["encoding_guessed"]


def test_new_names_that_read_well_in_two_code_pages_are_refused():
    (fault,) = faults("stations", "id,name\nA,North\nB,시청".encode("cp949"), {})
    assert fault.detail.startswith("file.csv, row 3: the encoding may be GBK or CP949")


def test_a_stray_byte_in_utf8_is_refused_at_its_row():
    content = "id,name\nA,Müller\nB,Straße\n".encode() + "C,Café\n".encode("cp1252")
    (fault,) = faults("stations", content, {})
    assert (fault.code, fault.detail[:15]) == ("unreadable_encoding", "file.csv, row 4")
