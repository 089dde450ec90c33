"""Loads a JSON value by a marshmallow schema.

`Schema.load` is too slow for 250,000 rows, cannot stop at a number of faults, and moves the good
items of a list up when one is bad. This walk over the same fields does none of that. A faulty
member is left out of the result and a faulty item becomes None, so that what is left can still be
checked for references, at the right pointers.
"""

import copy
import math
from collections.abc import Mapping
from typing import Any

from marshmallow import Schema, ValidationError, fields

from service.schemas.faults import Faults, Path, encodable, shown
from service.schemas.json_bytes import WithRepeatedKeys
from service.schemas.values import Text, Value

Field = fields.Field[Any]


class Items(fields.List[Any]):
    """A list with a least and a greatest length. `noun` names its items, in the plural."""

    def __init__(
        self, inner: Field, noun: str, least: int, most: int, doc: str = "", **options: Any
    ) -> None:
        openapi = {"minItems": least, "maxItems": most} | ({"description": doc} if doc else {})
        super().__init__(inner, metadata=openapi, **options)
        self.noun, self.least, self.most = noun, least, most


class Record(Schema):
    """An object of a request. Keys in `ignored` are accepted and dropped."""

    ignored: frozenset[str] = frozenset()

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.by_key = {field.data_key or name: field for name, field in self.load_fields.items()}
        self.required_keys = [key for key, field in self.by_key.items() if field.required]


def optional(owner: type[Record], key: str) -> Any:
    """Another record's field, for one in which it may be left out."""
    field = copy.copy(owner().by_key[key])
    field.required = False
    return field


def read(schema: Record, value: Any, at: Path = ()) -> dict[str, Any]:
    """The clean form of an object that has no rule besides its shape. Raises `ScenarioError`."""
    faults = Faults()
    clean = load(schema, value, at, faults)
    faults.raise_any()
    return clean or {}


def load(schema: Record, value: Any, at: Path, faults: Faults) -> dict[str, Any] | None:
    """The clean form of an object: right types, no nulls and no unknown keys."""
    if not _is_object(value, at, faults, schema):
        return None
    clean = {}
    for key, member in value.items():
        field = schema.by_key.get(key)
        if field is None:
            if key not in schema.ignored:
                _unknown_key(key, schema, at, faults)
        elif member is None or (_is_blank(member, field) and not field.required):
            continue
        elif (loaded := _load_field(field, member, at, key, faults)) is not None:
            clean[key] = loaded
    for key in schema.required_keys:
        if value.get(key) is None:
            detail = f'"{key}" is required. Give {_expected(schema.by_key[key])}.'
            faults.add((*at, key), "missing", detail)
    return clean


def check_plain_json(value: dict[str, Any] | list[Any], at: Path, faults: Faults) -> None:
    """Finds what could not be sent back as it came: NaN, a repeated key or broken text."""
    if isinstance(value, dict):
        _is_object(value, at, faults)
    for key, member in value.items() if isinstance(value, dict) else enumerate(value):
        kind = type(member)
        if (type(key) is str and _is_broken(key)) or (kind is str and _is_broken(member)):
            detail = "This text holds half of a surrogate pair. Remove it."
            faults.add((*at, key), "invalid_value", detail)
        elif kind is float and not math.isfinite(member):
            faults.add(
                (*at, key), "invalid_value", f"Expected a finite number, not {shown(member)}."
            )
        elif kind in (dict, list, WithRepeatedKeys):
            check_plain_json(member, (*at, key), faults)


def _unknown_key(key: str, schema: Record, at: Path, faults: Faults) -> None:
    for name, field in schema.by_key.items():
        if isinstance(field, fields.Nested) and key in _record(field).by_key:
            detail = f'Unknown key {shown(key)}. It belongs inside "{name}".'
            faults.add((*at, key), "unknown_key", detail)
            return
    faults.unknown((*at, key), "key", str(key), schema.by_key)


def _is_broken(text: str) -> bool:
    return not text.isascii() and encodable(text) != text


def _load_field(field: Field, value: Any, parent: Path, key: str | int, faults: Faults) -> Any:
    if isinstance(field, Value):
        try:
            return field.read(value)
        except ValidationError as error:
            faults.add((*parent, key), "invalid_value", str(error))
            return None
    at = (*parent, key)
    if isinstance(field, Items):
        return _load_items(field, value, at, faults)
    if isinstance(field, fields.Nested):
        return load(_record(field), value, at, faults)
    assert isinstance(field, fields.Dict)
    return _load_mapping(field, value, at, faults)


def _load_items(field: Items, value: Any, at: Path, faults: Faults) -> list[Any] | None:
    if not isinstance(value, list | tuple):
        faults.add(at, "invalid_value", f"Expected {_expected(field)}, not {shown(value)}.")
    elif len(value) > field.most:
        detail = f"There are {len(value):,} {field.noun}. The limit is {field.most:,}."
        faults.add(at, "too_many", detail)
    elif len(value) < field.least:
        faults.add(at, "too_few", f"Too few {field.noun}. Give at least {field.least}.")
    else:
        return [_load_field(field.inner, item, at, i, faults) for i, item in enumerate(value)]
    return None


def _load_mapping(field: fields.Dict, value: Any, at: Path, faults: Faults) -> Any:
    if field.key_field is None or field.value_field is None:
        if not isinstance(value, dict):
            faults.add(at, "invalid_value", f"Expected an object, not {shown(value)}.")
            return None
        check_plain_json(value, at, faults)
        return value
    if not _is_object(value, at, faults):
        return None
    clean = {}
    for key, member in value.items():
        if member is None or _is_blank(member, field.value_field):
            continue
        name = _load_field(field.key_field, key, at, key, faults)
        loaded = _load_field(field.value_field, member, at, key, faults)
        if name in clean:
            _repeated(name, at, faults)
        elif name is not None and loaded is not None:
            clean[name] = loaded
    return clean


def _is_object(value: Any, at: Path, faults: Faults, schema: Record | None = None) -> bool:
    if type(value) is dict:
        return True
    if isinstance(value, WithRepeatedKeys):
        for key in value.repeated:
            _repeated(key, at, faults)
    elif not isinstance(value, Mapping):
        faults.add(at, "invalid_value", f"Expected {_an_object(schema)}, not {shown(value)}.")
        return False
    return True


def _is_blank(value: Any, field: Field) -> bool:
    """Forms and spreadsheets write an empty text where JSON would have null."""
    return type(value) is str and not value and not isinstance(field, Text)


def _repeated(key: str, at: Path, faults: Faults) -> None:
    faults.add((*at, key), "repeated_key", f"The key {shown(key)} is repeated. Give it once.")


def _record(field: fields.Nested) -> Record:
    assert isinstance(field.nested, Record)
    return field.nested


def _expected(field: Field) -> str:
    if isinstance(field, Value):
        return field.expected
    if isinstance(field, Items):
        return f"a list of {field.noun}"
    return _an_object(_record(field) if isinstance(field, fields.Nested) else None)


def _an_object(schema: Record | None) -> str:
    if schema is None:
        return "an object"
    if schema.required_keys:
        return f"an object with {', '.join(schema.required_keys)}"
    return f"an object with any of {', '.join(schema.by_key)}"
