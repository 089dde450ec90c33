"""What the schemas of replies are made of."""

from collections.abc import Iterable
from typing import Any

from marshmallow import Schema, fields
from marshmallow.validate import OneOf


def member(kind: Any, *inner: Any, doc: str = "", null: bool = False, **options: Any) -> Any:
    """A member that is always present, unless `required` says otherwise."""
    metadata = {"description": doc} if doc else {}
    return kind(*inner, allow_none=null, metadata=metadata, **{"required": True} | options)


def one_of(words: Iterable[str], **options: Any) -> Any:
    return member(fields.String, validate=OneOf(list(words)), **options)


def list_of(schema: type[Schema], **options: Any) -> Any:
    return member(fields.List, fields.Nested(schema), **options)


class ChoiceSchema(Schema):
    label = member(fields.String)
    reading = member(fields.Dict, doc="Send it as that file's reading, to make this choice.")


class NoticeSchema(Schema):
    code = member(fields.String, doc="A stable snake_case word.")
    detail = member(fields.String, doc="A sentence for a person.")
    pointer = member(fields.String, doc="Where in the request, by RFC 6901.", required=False)
    choices = list_of(ChoiceSchema, doc="The plausible readings of a file.", required=False)
