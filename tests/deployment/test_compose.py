"""docker-compose.yml without Docker: its schema, its safety, and its commands run natively."""

import re
import subprocess
import sys

import pytest
import yaml

from service.settings import Settings
from tests.support.deployment import Deployment
from tests.support.scenarios import ROOT, tiny
from tests.support.servers import PASSWORD

FILE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(FILE.read_text())["services"]


@pytest.mark.slow
def test_the_file_fits_the_compose_schema():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    checked = subprocess.run([*command, FILE], capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout


def test_only_the_api_is_published_and_only_on_loopback():
    published = {name: service["ports"] for name, service in SERVICES.items() if "ports" in service}
    assert published == {"api": ["127.0.0.1:8000:8000"]}


def test_nothing_runs_as_root_or_with_a_known_password():
    assert not {service["user"] for service in SERVICES.values()} & {"root", "0"}
    assert ":?" in SERVICES["postgres"]["environment"]["POSTGRES_PASSWORD"]


def test_all_that_stays_up_is_checked_and_restarted():
    for name in SERVICES.keys() - {"migrate"}:
        assert {"healthcheck", "restart"} <= SERVICES[name].keys()


@pytest.mark.parametrize("stack", ["postgres-redis"])
def test_the_commands_of_the_file_solve_a_job(
    blank_settings, postgres_server, redis_server, tmp_path
):
    def native(text):
        text = re.sub(r"\$\{POSTGRES_PASSWORD.*?\}", PASSWORD, text)
        text = re.sub(r"\$\{\w+:-(.*?)\}", r"\1", text)
        text = text.replace("postgres:5432/busbridge", blank_settings.database_url.split("@")[1])
        return text.replace("redis://redis:6379/0", redis_server.url)

    def command(words):
        moved = [w.replace("8000", str(ours.port)).replace("0.0.0.0", "127.0.0.1") for w in words]
        assert moved[0] in ("busbridge", "python")
        return moved[1:]

    def probe(name):
        return command(SERVICES[name]["healthcheck"]["test"][1:])

    variables = {name: native(text) for name, text in SERVICES["api"]["environment"].items()}
    settings = Settings.from_env(variables | {"BUSBRIDGE_DATA_DIR": str(tmp_path / "unused")})
    with Deployment(settings, tmp_path) as ours:
        assert ours.run(*command(SERVICES["migrate"]["command"])).returncode == 0
        ours.start(*command(SERVICES["api"]["command"]))
        ours.start(*command(SERVICES["worker"]["command"])).wait_for("Worker ready")
        ours.wait_for_status("/readyz", 200)
        assert ours.wait_for_job(ours.submit(tiny())).state == "succeeded"
        assert subprocess.run([sys.executable, *probe("api")]).returncode == 0
        assert ours.run(*probe("worker")).returncode == 0
    assert not settings.data_dir.exists()
