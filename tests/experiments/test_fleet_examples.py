"""The three shipped days of `vrp`, from their tables to a plan and back."""

import pandas as pd
import pytest

import experiments
from tests.support import QUICK, ROOT

FLEETS = ROOT / "examples" / "fleets"
SHORT = QUICK | {"generations": 100, "islands": 1}

pytestmark = pytest.mark.no_reports


@pytest.mark.parametrize(
    ("name", "action"), [("meals", "break"), ("glass", "reload"), ("courier", "unserved")]
)
def test_an_example_shows_its_rule_and_its_sheet_starts_another_run(name, action):
    first = experiments.solve("vrp", FLEETS / f"{name}.yaml", **SHORT)
    assert first.feasible
    sheet = first.folder / "routes.csv"
    assert action in set(pd.read_csv(sheet).action)
    again = experiments.solve("vrp", FLEETS / f"{name}.yaml", start=sheet, **SHORT)
    assert again.improvement.start == pytest.approx(first.best.objectives)
    assert again.improvement.savings["cost"] > -1e-9


def test_a_run_with_a_fleet_in_memory_repeats_and_resumes():
    options = {"fleet": pd.read_csv(FLEETS / "courier-fleet.csv")}
    first = experiments.solve("vrp", FLEETS / "courier.csv", options=options, **SHORT)
    assert experiments.run(first.folder, **QUICK).solutions == first.solutions
    assert experiments.resume(first.folder, generations=120, workers=0).generations == 120
