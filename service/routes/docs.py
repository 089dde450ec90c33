"""The contract, and a browser for it that needs no other site."""

from functools import cache

from flask import Blueprint, Response, send_from_directory
from flask_smorest import Api
from swagger_ui_bundle import swagger_ui_path

from service.contract import as_yaml

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>busbridge API</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="/docs/swagger-ui.css">
<div id="contract"></div>
<script src="/docs/swagger-ui-bundle.js"></script>
<script src="/docs/start.js"></script>
</html>
"""
_START = 'SwaggerUIBundle({url: "/openapi.yaml", dom_id: "#contract", validatorUrl: null});\n'
_POLICY = (
    "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; "
    "frame-ancestors 'none'"
)


def create_blueprint(api: Api) -> Blueprint:
    blueprint = Blueprint("docs", __name__)
    contract = cache(lambda: as_yaml(api))

    @blueprint.get("/openapi.yaml")
    def get_contract() -> Response:
        return Response(contract(), content_type="application/yaml; charset=utf-8")

    @blueprint.get("/docs")
    def get_browser() -> Response:
        return Response(_PAGE, headers={"Content-Security-Policy": _POLICY}, mimetype="text/html")

    @blueprint.get("/docs/start.js")
    def get_start() -> Response:
        return Response(_START, mimetype="text/javascript")

    @blueprint.get("/docs/<any('swagger-ui.css', 'swagger-ui-bundle.js'):name>")
    def get_asset(name: str) -> Response:
        return send_from_directory(swagger_ui_path, name)

    return blueprint
