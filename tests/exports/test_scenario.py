import datetime as dt
import itertools
import json
from dataclasses import replace

import pytest

from elsp import InputError
from elsp.cli import main
from elsp.exports import scenario
from elsp.exports.scenario import Scenario
from elsp.model import ceilings
from elsp.tables import load_table
from elsp.work.results import add_pinned, pinned_missing
from elsp.work.study import Inputs
from tests.helpers import DATA, PLAIN_HEADER, plant_inputs

SAMPLE = (DATA / "scenario-1.json").read_bytes()
# Worked out again on opening.
RESTATED = ("format", "lower_bound")


# What the first version took for granted is now written into its columns.
WRITTEN_IN = [("clock", ""), ("quantity", "")]


def holds(new, old):
    """Whether everything in `old` is in `new`. A later release may add keys."""
    if isinstance(old, dict):
        kept = old.keys() - {*RESTATED, "rules"}
        return all(holds(new[key], old[key]) for key in kept if (key, old[key]) not in WRITTEN_IN)
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == (pytest.approx(old) if isinstance(old, float) else old)


def written_out(data):
    """The file's record, with the work's table put back wherever it was not repeated."""
    record = json.loads(data)
    for result in filter(None, [record["result"], *record["pinned"].values()]):
        result["inputs"].setdefault("table", record["inputs"]["table"])
    return record


def without_the_stock_of_tanks(*plans):
    """Their runs stay. What whole tanks leave over, and the buffer beside it, are counted anew."""
    for plan in plans:
        for product in (each for each in plan["products"] if each.get("lot_multiple")):
            del product["opening_stock"], product["safety_stock"]
            plan["cost"] = {"setup": plan["cost"]["setup"]}
            plan.pop("proven", None)


def edited(path, value, sample=SAMPLE):
    record = part = json.loads(sample)
    *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
    for step in steps:
        part = part[step]
    part[last] = value
    return json.dumps(record).encode()


@pytest.mark.parametrize("path", sorted(DATA.glob("scenario-*.json")), ids=lambda path: path.name)
def test_every_saved_sample_opens_whole(path):
    work = scenario.load(path.read_bytes(), path.name)
    again = scenario.save(work)
    assert json.loads(again)["format"] == "elsp-scenario/4"
    original = written_out(path.read_bytes())
    if original["format"] != scenario.FORMAT:  # whose weeks are checked in test_old_weeks.py
        for machine in (original, *original.get("machines", {}).values()):
            del machine["week"]
    for result in filter(None, [original["result"], *original["pinned"].values()]):
        without_the_stock_of_tanks(result["traditional"], result["fixed"])
    assert holds(written_out(again), original)
    assert scenario.load(again, "again.json") == work.dated()
    assert work.result.answers(work.inputs)


def test_a_version_1_file_gives_what_was_saved():
    work = scenario.load(SAMPLE, "sample.json")
    assert work.inputs.table.rows[0][:4] == ("0042", 4000.0, 400.0, "0:45:00")
    assert (work.inputs.plant.period, work.inputs.settings.seed) == ("1 week", 7)
    assert work.week.closed == (dt.date(2027, 1, 6),)
    assert work.result.fixed.basic_period == 80
    assert work.pinned["Free order"].fixed.policy == "time-varying"


def test_version_1_tables_keep_a_reading_that_would_now_be_questioned():
    pinned = scenario.load((DATA / "scenario-1-readings.json").read_bytes(), "s.json").pinned
    assert "Average" in pinned["average-row.csv"].fixed.line.names


def test_an_earlier_table_keeps_its_figures_where_today_it_would_be_questioned():
    record = json.loads((DATA / "scenario-2.json").read_bytes()) | {"result": None, "pinned": {}}
    before = scenario.load(json.dumps(record).encode(), "s.json").inputs.reading.line
    table = record["inputs"]["table"]
    costs = [at for at, c in enumerate(table["columns"]) if str(c["field"]).endswith("_cost")]
    table["columns"][costs[0]]["currency"] = ""
    table["columns"].append({"header": "Hävikki %", "letter": "Z"})
    for row, sign in zip(table["rows"], itertools.cycle("$€")):
        row.append("20")
        row[costs[0]] = f"{sign}{row[costs[0]]}"
    line = scenario.load(json.dumps(record).encode(), "s.json").inputs.reading.line
    assert line.products == before.products


def test_the_default_start_date_is_written_down():
    work = Scenario(plant_inputs())
    assert work.week.start is None
    assert scenario.load(scenario.save(work), "s.json").week.start == work.week.first_day


@pytest.mark.parametrize(
    "path",
    [
        "notes",
        "inputs.plant.min_lots",
        "inputs.settings.genetic.elite",
        "inputs.table.columns.1.width",
        "week.holidays",
        "result.inputs.plant.min_lots",
        "result.fixed.comment",
        "pinned.Free order.traditional.runs.2.colour",
    ],
)
def test_an_unknown_key_is_refused_by_name(path):
    with pytest.raises(InputError, match=f"does not know.*'{path}'"):
        scenario.load(edited(path, "5"), "s.json")


def test_an_edited_bound_or_proof_is_not_believed():
    true = scenario.load(SAMPLE, "s.json").pinned["Free order"].fixed
    for key, value in (("lower_bound", true.cost.total), ("proven", True)):
        opened = scenario.load(edited(f"pinned.Free order.fixed.{key}", value), "s.json")
        assert opened.pinned["Free order"].fixed == true
    assert (true.proven, 0 < true.lower_bound < true.cost.total) == (False, True)


@pytest.mark.parametrize("part", ["inputs", "inputs.table", "result", "pinned", "week"])
@pytest.mark.parametrize("value", [7, [[]], {"a": None}])
def test_a_part_of_the_wrong_shape_gets_a_message(part, value):
    with pytest.raises(InputError, match=r"damaged|does not know"):
        scenario.load(edited(part, value), "s.json")


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("inputs.table.changeovers.0.unit", "min"),
        ("week.firm.0.start", "2027-01-04T06:00:00Z"),
        ("week.issued.runs.0.end", "2027-01-04T06:00:00Z"),
        ("week.issued.position", 1e300),
    ],
)
def test_a_hand_edited_file_gets_a_message_or_a_schedule(path, value, tmp_path, capsys):
    data = edited(path, value, (DATA / "scenario-2.json").read_bytes())
    (tmp_path / "s.json").write_bytes(data)
    status = main(["schedule", str(tmp_path / "s.json"), "--start", "2027-02-01"])
    out, err = capsys.readouterr()
    assert (status, bool(out)) == (0, True) or (status, bool(err)) == (2, True)


def test_what_could_not_be_opened_is_not_saved(monkeypatch):
    monkeypatch.setattr(ceilings, "SCENARIO_BYTES", 100)
    with pytest.raises(InputError, match="too large to save"):
        scenario.save(Scenario(plant_inputs()))


def test_pins_that_are_kept_never_take_each_others_place():
    work = scenario.load(SAMPLE, "s.json")
    mine = replace(work, pinned={"Free order": work.result})
    merged = add_pinned(work, pinned_missing(mine, work))
    assert merged.pinned == work.pinned | {"Free order (2)": work.result}
    assert pinned_missing(work, merged) == {}
    with pytest.raises(InputError, match="the limit is 12"):
        add_pinned(work, dict.fromkeys("abcdefghijkl", work.result))


def test_unfinished_work_is_saved_as_typed():
    work = Scenario(Inputs(load_table(f'{PLAIN_HEADER}\n007,"23,4",tbd,1.50,,', "draft.csv")))
    opened = scenario.load(scenario.save(work), "s.json")
    assert opened == work
    assert opened.inputs.table.rows == (("007", "23,4", "tbd", "1.50", "", ""),)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_by_notepad(encoding):
    assert scenario.load(SAMPLE.decode().encode(encoding), "s") == scenario.load(SAMPLE, "s")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (SAMPLE[:-40], "damaged"),
        (b"[" * 100_000, "not a scenario"),
        (b'{"format": "elsp-plan/1"}', "Open a saved scenario"),
        (SAMPLE.replace(b"elsp-scenario/1", b"elsp-scenario/99"), "newer release"),
        (SAMPLE.replace(b'"seed":7', b'"seed":"x"'), r"damaged \(inputs.settings.seed"),
        (SAMPLE.replace(b"4000.0,400.0", b"4100.0,400.0"), "its plan does not run"),
        (edited("result.fixed.products.0.opening_stock", 1e308), "its plan does not run"),
        (edited("result.fixed.cost.setup", 0.01), "its plan does not run"),
        (edited("inputs.table.source", "\ud800"), "damaged"),
    ],
    ids=range(9),
)
def test_a_bad_file_gets_a_message(data, words):
    with pytest.raises(InputError, match=words):
        scenario.load(data, "s.json")
