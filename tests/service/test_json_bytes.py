import gzip
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from service.schemas import UnreadableError, parse_json

TEXT = '{"name": "万寿宫", "buses": 4}'
VALUE = {"name": "万寿宫", "buses": 4}


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_every_unicode_encoding_gives_the_same_value(encoding):
    assert parse_json(TEXT.encode(encoding)) == VALUE


def test_a_gzipped_file_is_unpacked():
    assert parse_json(gzip.compress(TEXT.encode("utf-16"))) == VALUE


def test_a_code_page_is_read_only_when_it_is_declared():
    assert parse_json(TEXT.encode("gbk"), "GBK") == VALUE
    with pytest.raises(UnreadableError, match="Line 1 is not valid UTF-8"):
        parse_json(TEXT.encode("gbk"))


def test_valid_utf8_outranks_a_clients_default_charset():
    assert parse_json(TEXT.encode(), "iso-8859-1") == VALUE


@pytest.mark.parametrize(
    ("raw", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b'{"a": 1,\n}', "comma"),
        (b"{'a': 1}", "double quotes"),
        (b'{\n// why\n"a": 1}', "line 2, column 1.*no comments"),
        (b'{"a": "b', "Unterminated string"),
        (b"@scenario.json", "--data-binary"),
        (b"examples/nanchang.json", "--data-binary"),
        (b"------b\r\nContent-Disposition: form-data\r\n\r\n{}", "--data-binary"),
        (b'{"a": ' + b"9" * 5000 + b"}", "thousands of digits"),
        (gzip.compress(b"{}")[:-4], "cut short"),
        (b"\x1f\x8bnot gzip at all", "cannot be unpacked"),
        (b"[" * 100_000, "32 levels"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_json_is_refused_with_its_cause(raw, cause):
    with pytest.raises(UnreadableError, match=cause):
        parse_json(raw)


@given(st.text('[]{}"\\ x'), st.integers(30, 34))
def test_only_brackets_outside_strings_count_as_nesting(text, levels):
    value = text * 20
    for _ in range(levels):
        value = {text: value}
    if levels <= 32:
        assert parse_json(json.dumps(value).encode()) == value
    else:
        with pytest.raises(UnreadableError, match="nested"):
            parse_json(json.dumps(value).encode())
