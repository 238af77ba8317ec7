from elsp import plan_record
from elsp.tables import load_table
from elsp.work.study import Inputs, run
from tests.helpers import AWKWARD_NAMES, awkward_csv, plant_inputs

PRODUCT_KEYS = (
    "product demand production_rate setup_cost setup_time holding_cost min_rate min_lot max_cover "
    "safety_stock multiplier opening_stock demand_sd service_level"
)


def test_the_plan_file_has_its_documented_keys(paper_plans):
    inputs = Inputs(load_table(awkward_csv(), "=names.csv"), plant_inputs().plant)
    record = plan_record(run(inputs).fixed)
    assert (record["format"], record["time_unit"]) == ("elsp-plan/1", "working hour")
    assert [record[key] for key in ("running_cost", "service_level", "max_load")] == [None] * 3
    assert [product["product"] for product in record["products"]] == AWKWARD_NAMES
    assert set(PRODUCT_KEYS.split()) <= set(record["products"][0])
    assert " ".join(record["runs"][0]) == "product setup_start start end rate quantity setup_cost"
    free = plan_record(paper_plans["time-varying", "fixed"])
    assert (free["basic_period"], free["products"][0]["multiplier"]) == (None, None)
