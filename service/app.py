"""The WSGI application."""

from datetime import UTC, datetime
from typing import Any

from flask import Flask, Response
from flask.json.provider import DefaultJSONProvider

from service import page
from service.contract import register_api
from service.http import problems, request_log
from service.http.access import check_access
from service.http.bodies import discard_unread_body
from service.http.context import Parts
from service.http.turns import end_turn
from service.queue.broker import Broker
from service.routes import docs
from service.settings import Settings
from service.store import Store


class _Json(DefaultJSONProvider):
    ensure_ascii = False
    sort_keys = False

    @staticmethod
    def default(value: Any) -> Any:
        """RFC 3339 for times; the store's records are dataclasses."""
        if isinstance(value, datetime):
            return value.astimezone(UTC).isoformat(timespec="microseconds")[:-6] + "Z"
        return vars(value)


def create_app(settings: Settings | None = None) -> Flask:
    """Connects to nothing yet, so it also starts while the database or the broker is down."""
    settings = settings or Settings.from_env()
    app = Flask(__name__, static_folder=None)
    app.json = _Json(app)
    # Either would otherwise answer with a redirect, in HTML.
    app.url_map.strict_slashes = app.url_map.merge_slashes = False
    app.extensions["busbridge"] = Parts(settings, Store(settings), Broker(settings))
    app.before_request(request_log.begin)
    app.before_request(check_access)
    app.after_request(request_log.finish)
    app.after_request(_add_safe_defaults)
    app.after_request(discard_unread_body)
    app.teardown_request(end_turn)
    app.register_error_handler(Exception, problems.answer)
    app.register_blueprint(docs.create_blueprint(register_api(app)))
    app.register_blueprint(page.blueprint)
    return app


def _add_safe_defaults(response: Response) -> Response:
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers.setdefault("Cache-Control", "no-store")
    return response
