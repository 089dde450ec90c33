"""The OpenAPI contract. `python -m service.contract > openapi.yaml` writes it."""

import json
import sys
from importlib.metadata import version

import yaml
from flask import Flask
from flask_smorest import Api

from service.http import problems
from service.routes import jobs, networks, operation, plans, scenarios, studies
from service.routes.blueprint import REFUSALS
from service.schemas.replies import ProblemSchema

_DESCRIPTION = """\
Plans the replacement buses when a metro line fails. Post a scenario to `/v1/jobs`, poll the job, \
and fetch its plan.

Units are minutes from the start of the response, kilometres, km/h and the scenario's own \
currency. The request schemas show the clean form; numbers in quotes, whole numbers as ids and \
`null` for an optional field are read too. A key is needed once the service has been given one."""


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
            "version": version("busbridge"),
            "openapi_version": "3.0.3",
            "info": {"description": _DESCRIPTION},
            "security": [{"apiKey": []}, {}],
        },
    )
    api.spec.components.security_scheme("apiKey", {"type": "http", "scheme": "bearer"})
    for routes in (jobs, plans, scenarios, networks, studies, operation):
        api.register_blueprint(routes.blueprint)
    return api


def as_yaml(api: Api) -> str:
    # Through JSON, so that shared objects do not become YAML anchors and status codes are text.
    plain = json.loads(json.dumps(api.spec.to_dict()))
    return yaml.safe_dump(plain, sort_keys=False, allow_unicode=True, width=100)


if __name__ == "__main__":
    sys.stdout.buffer.write(as_yaml(register_api(Flask(__name__, static_folder=None))).encode())
