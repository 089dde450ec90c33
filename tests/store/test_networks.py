from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from service.store import BadCursor, Columns, NetworkChanged
from service.store.packing import pack_columns, unpack_columns
from tests.support.scenarios import tiny

VALUES = st.sampled_from([0, 1, 1.0, 2.5, "1", "None", "八一馆\n", "\0", [], ["mon", "tue"]])
ROWS = st.lists(st.dictionaries(st.sampled_from("abc"), VALUES), max_size=12)


@pytest.mark.parametrize("network", [{}, {"demand": []}, tiny(), {"name": "八\0"}])
def test_a_network_comes_back_as_it_was_put(embedded_store, network):
    head, created = embedded_store.networks.put("city", network, {"missing": []}, updated_by="desk")
    stored = embedded_store.networks.get("city")
    assert (created, stored.head, stored.scenario()) == (True, head, network)


def test_the_etag_follows_the_content_and_guards_a_change(store):
    first, _ = store.networks.put("南昌", tiny(), {})
    same, created = store.networks.put("南昌", tiny(), {})
    assert (same.etag, created) == (first.etag, False)

    def replace(passengers):
        network = tiny() | {"demand": [{"from": "A", "to": "B", "passengers": passengers}]}
        try:
            store.networks.put("南昌", network, {}, only_if=lambda etag: etag == first.etag)
        except NetworkChanged:
            return None
        return network

    with ThreadPoolExecutor(4) as pool:
        (winner,) = filter(None, pool.map(replace, range(4)))
    with pytest.raises(NetworkChanged):
        store.networks.delete("南昌", only_if=lambda etag: etag == first.etag)
    assert store.networks.get("南昌").scenario() == winner
    assert [store.networks.delete("南昌") for _ in range(2)] == [True, False]


def test_networks_are_listed_a_page_at_a_time(store):
    names = ["a", "b", "c", "d", "南昌"]
    for name in reversed(names):
        store.networks.put(name, {}, {})
    listed, cursor = [], None
    for _ in range(3):
        page = store.networks.page(2, cursor)
        listed, cursor = listed + [head.name for head in page.items], page.next_cursor
    assert (sorted(listed), cursor) == (names, None)
    for cursor in ("x", "00", "ff"):
        with pytest.raises(BadCursor):
            store.networks.page(2, cursor)
    assert store.networks.get("\0") is None


@given(ROWS)
def test_columns_keep_every_value_with_its_type(rows):
    unpacked = unpack_columns(pack_columns(Columns.from_rows(rows))).rows()
    assert repr([sorted(row.items()) for row in unpacked]) == repr(
        [sorted(row.items()) for row in rows]
    )


@given(ROWS)
def test_columns_pick_the_rows_that_a_plain_filter_would(rows):
    def test(row):
        return bool(row.get("a")) != ("b" in row)

    picked = Columns.from_rows(rows).where(["a", "b", "absent"], test)
    assert picked.rows() == list(filter(test, rows))
    assert picked.positions.tolist() == [i for i, row in enumerate(rows) if test(row)]
