from contextlib import closing

import pytest
from sqlalchemy import select

from service.store import Access, KeyNameError, Store, tables


def test_the_first_key_locks_the_service_for_good(store):
    assert store.keys.check(None) == Access(locked=False, key=None)
    secret = store.keys.add("ops")
    assert store.keys.check(secret).key.name == "ops"
    store.keys.revoke("ops")
    assert store.keys.check(secret) == Access(locked=True, key=None)


def test_a_secret_opens_its_own_key_alone_and_is_not_stored(store):
    full, viewer = store.keys.add("full"), store.keys.add("viewer", read_only=True)
    assert [store.keys.check(secret).key.read_only for secret in (full, viewer)] == [False, True]
    for wrong in (None, "", full[:-1], "\x00\udc80"):
        assert store.keys.check(wrong) == Access(locked=True, key=None)
    assert full[4:] not in str(store.database.read(select(tables.api_keys)))


def test_a_name_is_free_again_once_its_key_is_revoked(store):
    old = store.keys.add("调度室")
    with pytest.raises(KeyNameError, match="exists"):
        store.keys.add(" 调度室 ")
    store.keys.revoke("调度室")
    with pytest.raises(KeyNameError, match="No active key"):
        store.keys.revoke("调度室")
    new = store.keys.add("调度室")
    assert (store.keys.check(old).key, store.keys.check(new).key.name) == (None, "调度室")


def test_a_name_must_be_printable(store):
    for name in ("", " ", "a\x1b[2J", "a\x00", "x" * 101):
        with pytest.raises(KeyNameError, match="printable"):
            store.keys.add(name)


def test_a_change_holds_in_another_process_as_soon_as_it_returns(store, settings):
    with closing(Store(settings)) as other:
        assert not other.keys.check(None).locked
        secret = store.keys.add("ops")
        assert other.keys.check(None).locked
        assert other.keys.check(secret).key
        store.keys.revoke("ops")
        assert other.keys.check(secret).key is None
