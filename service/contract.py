"""The OpenAPI contract. `python -m service.contract > openapi.yaml` writes it."""

import json
import sys
from typing import Any

import yaml
from flask import Flask
from flask_smorest import Api
from marshmallow import Schema

from service import __version__
from service.http import problems
from service.routes import jobs, networks, operation, plans, scenarios, studies
from service.routes.blueprint import REFUSALS
from service.schemas.replies import JobEventSchema, ProblemSchema, StudyEventSchema

_DESCRIPTION = """\
Plans the replacement buses when a metro line fails. Post a scenario to `/v1/jobs`, poll the job, \
and fetch its plan.

Units are minutes from the start of the response, kilometres, km/h and the scenario's own \
currency. The request schemas show the clean form; numbers in quotes, whole numbers as ids and \
`null` for an optional field are read too. A key is needed once the service has been given one."""
_WEBHOOKS = """\
Sent at least once to each receiver that the operator added with `busbridge webhooks add`, and \
signed as the Standard Webhooks specification says. A study's jobs send nothing of their own."""
_WEBHOOK_HEADERS = {
    "webhook-id": "The same for every attempt at one event.",
    "webhook-timestamp": "Of this attempt, in seconds since 1970.",
    "webhook-signature": "`v1,` and the HMAC-SHA256 of `id.timestamp.body`, in base64.",
}


class _Api(Api):
    """flask-smorest, with problem details in place of its own error format."""

    def _register_error_handlers(self) -> None:
        """`problems.answer` handles them all."""

    def _register_responses(self) -> None:
        for name, meaning in [*REFUSALS.values(), ("DEFAULT_ERROR", "Any other error.")]:
            content = {problems.MEDIA_TYPE: {"schema": ProblemSchema}}
            response = {"description": meaning, "content": content}
            self.spec.components.response(name, response, lazy=True)


def register_api(app: Flask) -> Api:
    api = _Api(
        app,
        spec_kwargs={
            "title": "busbridge",
            "version": __version__,
            "openapi_version": "3.0.3",
            "info": {"description": _DESCRIPTION},
            "security": [{"apiKey": []}, {}],
        },
    )
    api.spec.components.security_scheme("apiKey", {"type": "http", "scheme": "bearer"})
    for routes in (jobs, plans, scenarios, networks, studies, operation):
        api.register_blueprint(routes.blueprint)
    # OpenAPI 3.0 has no place of its own for webhooks. This is the usual extension.
    api.spec.options["x-webhooks"] = {
        kind: {"post": _webhook(api, kind, schema)}
        for kind, schema in {"job": JobEventSchema, "study": StudyEventSchema}.items()
    }
    return api


def _webhook(api: Api, kind: str, schema: type[Schema]) -> dict[str, Any]:
    name = schema.__name__.removesuffix("Schema")
    api.spec.components.schema(name, schema=schema)
    content = {"application/json": {"schema": {"$ref": f"#/components/schemas/{name}"}}}
    return {
        "summary": f"A {kind} has ended",
        "description": _WEBHOOKS,
        "security": [],
        "parameters": [
            {"in": "header", "name": header, "required": True, "description": meaning}
            | {"schema": {"type": "string"}}
            for header, meaning in _WEBHOOK_HEADERS.items()
        ],
        "requestBody": {"required": True, "content": content},
        "responses": {"2XX": {"description": "Delivered. Any other answer is tried again."}},
    }


def as_yaml(api: Api) -> str:
    # Through JSON, so that shared objects do not become YAML anchors and status codes are text.
    plain = json.loads(json.dumps(api.spec.to_dict()))
    return yaml.safe_dump(plain, sort_keys=False, allow_unicode=True, width=100)


if __name__ == "__main__":
    sys.stdout.buffer.write(as_yaml(register_api(Flask(__name__, static_folder=None))).encode())
