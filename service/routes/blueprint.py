"""The blueprint that all routes use: flask-smorest's, with our reading and our errors."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import flask_smorest
from flask import request

from service.schemas.faults import Faults, shown
from service.schemas.records import Record, load

View = Callable[..., Any]
Decorator = Callable[[View], View]

REFUSALS = {
    400: ("Unreadable", "The body cannot be read, or is nested too deeply."),
    401: ("NoKey", "The service has keys, and the request has no valid one."),
    403: ("Forbidden", "A read-only key that writes, a foreign Host, or another site's Origin."),
    404: ("NotFound", "There is no such thing."),
    409: ("NoResult", "The job has no result."),
    412: ("Changed", "The stored network is not the one that the request expects."),
    413: ("TooLarge", "The body is over the limit, packed or unpacked."),
    415: ("UnsupportedType", "The body's encoding or type is not read."),
    422: ("Faulty", "`errors` lists every fault. Nothing was stored."),
    429: ("QueueFull", "The queue is full. Try again after `Retry-After` seconds."),
    503: ("Unavailable", "The service is down in part, or busy. Try again after `Retry-After`."),
}


class Blueprint(flask_smorest.Blueprint):
    def operation(self, method: str, rule: str, *refusals: int) -> Decorator:
        """A route, with the errors that it has besides those of every route."""
        common = (401, 403, 422, 503) if self.url_prefix else ()

        def decorate(view: View) -> View:
            if self.url_prefix and not hasattr(view, "reads_query"):
                view = _refusing_a_query(view)
            responses = {status: REFUSALS[status][0] for status in sorted({*refusals, *common})}
            security: dict[str, Any] = {} if self.url_prefix else {"security": []}
            documented = self.doc(operationId=view.__name__, responses=responses, **security)(view)
            return self.route(rule, methods=[method])(documented)

        return decorate

    def body(
        self,
        schema: Any,
        kind: str = "application/json",
        example: Any = None,
        required: bool = True,
    ) -> Decorator:
        """Documents a body. The view reads it, because its faults go beyond its shape."""
        content = {"schema": schema} | ({"example": example} if example else {})
        return self.doc(
            requestBody={"required": required, "content": {kind: content}},
            responses={status: REFUSALS[status][0] for status in (400, 413, 415)},
        )

    def query(self, schema: type[Record]) -> Decorator:
        """Documents the query string, and passes its clean form as the first argument."""
        record = schema()

        def decorate(view: View) -> View:
            @wraps(view)
            def with_query(**path: str) -> Any:
                return view(_read_query(record), **path)

            vars(with_query)["reads_query"] = True
            return self.doc(parameters=[{"in": "query", "schema": schema}])(with_query)

        return decorate


def _refusing_a_query(view: View) -> View:
    """A caller who sends `?strategy=single` must not be left to think that it was heeded."""

    @wraps(view)
    def without_query(**path: str) -> Any:
        if request.query_string:
            faults = Faults()
            for name in request.args:
                detail = f"Unknown parameter {shown(name)}. This route takes none."
                faults.add((name,), "unknown_key", detail)
            faults.raise_any()
        return view(**path)

    return without_query


def _read_query(schema: Record) -> dict[str, Any]:
    faults = Faults()
    for name, values in request.args.lists():
        if len(set(values)) > 1:
            faults.add((name,), "repeated_key", f"{shown(name)} is repeated. Give it once.")
    query = load(schema, {name: text or None for name, text in request.args.items()}, (), faults)
    faults.raise_any()
    return query or {}
