"""The control-room page: static files that call the public API like any other client."""

from pathlib import Path

from flask import Blueprint, Response, send_from_directory

from service.gtfs.packing import zip_folder

_HERE = Path(__file__).parent
_STATIC = _HERE / "static"
# A wheel carries the examples inside this package; a checkout has them at its root.
_EXAMPLES = _HERE / "examples" if (_HERE / "examples").is_dir() else _HERE.parents[1] / "examples"

_POLICY = "; ".join(
    (
        "default-src 'none'",
        "script-src 'self'",
        "style-src 'self'",
        "img-src 'self'",
        "connect-src 'self'",
        "base-uri 'none'",
        "form-action 'none'",
        "frame-ancestors 'none'",
        "require-trusted-types-for 'script'",
    )
)

blueprint = Blueprint("page", __name__)


@blueprint.get("/")
def index() -> Response:
    return send_from_directory(_STATIC, "index.html")


@blueprint.get("/page/examples/<name>.json")
def example(name: str) -> Response:
    return send_from_directory(_EXAMPLES, f"{name}.json")


@blueprint.get("/page/examples/riverton/feed.zip")
def example_feed() -> Response:
    return Response(zip_folder(_EXAMPLES / "riverton" / "feed"), mimetype="application/zip")


@blueprint.get("/page/examples/riverton/<name>")
def example_file(name: str) -> Response:
    return send_from_directory(_EXAMPLES / "riverton", name)


@blueprint.get("/page/<path:name>")
def asset(name: str) -> Response:
    return send_from_directory(_STATIC, name)


@blueprint.after_request
def _restrict(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = _POLICY
    response.headers["Referrer-Policy"] = "same-origin"
    return response
