import datetime as dt

import pytest

from elsp import plan_record
from elsp.analysis.calendar import WorkingWeek
from elsp.analysis.run_list import run_list
from elsp.analysis.study import Inputs, run
from elsp.tables import load_table
from tests.helpers import AWKWARD_NAMES, awkward_csv, plant_inputs


@pytest.fixture(scope="module")
def inputs():
    return Inputs(load_table(awkward_csv(), "=names.csv"), plant_inputs().plant)


@pytest.fixture(scope="module")
def listed(inputs):
    return run_list(run(inputs).fixed, WorkingWeek(dt.date(2027, 1, 4)))


def test_the_plan_file_has_its_documented_keys(listed, paper_plans):
    record = plan_record(listed.plan)
    assert (record["format"], record["time_unit"]) == ("elsp-plan/1", "working hour")
    assert [product["product"] for product in record["products"]] == AWKWARD_NAMES
    assert " ".join(record["products"][0]) == (
        "product demand production_rate setup_cost setup_time holding_cost min_rate min_lot "
        "max_cover safety_stock multiplier opening_stock"
    )
    assert " ".join(record["runs"][0]) == "product setup_start start end rate quantity"
    free = plan_record(paper_plans["time-varying", "fixed"])
    assert (free["basic_period"], free["products"][0]["multiplier"]) == (None, None)
