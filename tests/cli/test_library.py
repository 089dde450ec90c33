import subprocess
import sys

import pytest

import busbridge
from tests.support.scenarios import tiny


@pytest.mark.slow
def test_a_dict_and_its_file_give_the_same_front(tmp_path):
    path = tmp_path / "scenario.json"
    path.write_text(str(tiny()).replace("'", '"'), encoding="utf-16")
    fronts = [busbridge.solve(source) for source in (tiny(), path, str(path))]
    plans = [[plan.to_dict() for plan in front.plans] for front in fronts]
    assert plans[0] == plans[1] == plans[2]
    plan = plans[0][fronts[0].compromise]
    assert plan["served"] == 190
    assert busbridge.evaluate(path, plan)["cost"] == plan["cost"]


def test_what_cannot_be_solved_raises_the_librarys_own_errors(tmp_path):
    with pytest.raises(busbridge.ScenarioError) as refusal:
        busbridge.solve(tiny(seed="x", populaton=9))
    assert [f.pointer for f in refusal.value.faults] == ["/options/seed", "/options/populaton"]
    with pytest.raises(busbridge.BusbridgeError, match=r"absent\.json: No such file"):
        busbridge.solve(tmp_path / "absent.json")


@pytest.mark.slow
def test_importing_the_package_and_its_command_loads_nothing_heavy():
    code = "import sys, busbridge.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "busbridge.cli" in loaded
    assert not {"numpy", "numba", "flask", "sqlalchemy", "matplotlib"} & set(loaded)
