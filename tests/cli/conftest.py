import json

import pytest
from click.testing import CliRunner

from busbridge.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command in this process, in a scratch folder. A dict is given as a JSON file."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, **variables):
        words = []
        for position, argument in enumerate(arguments):
            if isinstance(argument, dict):
                path = tmp_path / f"{position}.json"
                path.write_text(json.dumps(argument), encoding="utf-8")
                argument = path
            words.append(str(argument))
        clean = {"BUSBRIDGE_URL": None, "BUSBRIDGE_API_KEY": None} | variables
        return CliRunner().invoke(main, words, env=clean, catch_exceptions=False)

    return invoke
