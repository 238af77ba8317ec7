import datetime as dt
import json

import pytest

from elsp import InputError
from elsp.analysis.study import Inputs
from elsp.exports import scenario
from elsp.exports.scenario import Scenario
from elsp.tables import load_table
from tests.helpers import PLAIN_HEADER, ROOT

SAMPLE = (ROOT / "tests" / "data" / "scenario-1.json").read_bytes()


def holds(new, old):
    """Whether everything in `old` is in `new`. A later release may add keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == (pytest.approx(old) if isinstance(old, float) else old)


def test_a_version_1_file_opens_whole():
    work = scenario.load(SAMPLE, "sample.json")
    assert work.inputs.table.rows[0][:4] == ("0042", 4000.0, 400.0, "0:45:00")
    assert (work.inputs.plant.period, work.inputs.settings.seed) == ("1 week", 7)
    assert work.week.closed == (dt.date(2027, 1, 6),)
    assert work.result.answers(work.inputs)
    assert work.result.fixed.basic_period == 80
    assert work.pinned["Free order"].fixed.policy == "time-varying"
    assert holds(json.loads(scenario.save(work)), json.loads(SAMPLE))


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
        (SAMPLE.replace(b"elsp-scenario/1", b"elsp-scenario/2"), "newer release"),
        (SAMPLE.replace(b'"seed":7', b'"seed":"x"'), r"damaged \(inputs.settings.seed"),
        (SAMPLE.replace(b"4000.0,400.0", b"4100.0,400.0"), "its plan does not run"),
    ],
    ids=range(6),
)
def test_a_bad_file_gets_a_message(data, words):
    with pytest.raises(InputError, match=words):
        scenario.load(data, "s.json")
