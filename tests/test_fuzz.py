"""Seeded fuzzing: whatever comes in, out comes a result or a message."""

import io
import json
import random
import zipfile

import pytest

from elsp import ElspError, GeneticSettings, solve
from elsp.exports import scenario
from elsp.model.policies import POLICIES
from elsp.model.search import Options
from elsp.reports.plan.headline import plan_text
from elsp.scheduling.designed import as_designed
from elsp.simulation import replay
from elsp.tables.table import Plant
from elsp.work.study import Inputs
from tests.helpers import PAPER_CSV, PLAIN_HEADER, PLANT_CSV, ROOT, read, report_workbook

ODD_TEXT = [
    "", " ", "nan", "inf", "-inf", "1e308", "1e-320", "1e999", "0", "-0",
    "1,250", "1:30", "70%", '"', "=1+1", "9" * 400, "\x00", "(",
    "²", "🍋", "Total", "1e12", "1e-12", "5 min", "(pcs/day)",
]  # fmt: skip
ODD_JSON = [
    None, True, -1, 0, 1e308, -1e308, 5e-324, 10**30, float("nan"), float("inf"),
    "", "x", [], {}, [[]], "demand", "per day", "\ud800",
]  # fmt: skip
PLANT = Plant("80", "5", carrying_rate="25%")


def survives(attempt):
    try:
        attempt()
    except ElspError as error:
        assert error.faults
        assert all(len(fault.message) < 3000 for fault in error.faults)
        return False
    return True


def assert_mixed(outcomes):
    """Neither refusing nor accepting everything may pass."""
    assert 0.05 < sum(outcomes) / len(outcomes) < 0.95


def spoiled_bytes(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data))
        data[at : at + rng.choice([0, 1, 1, 20])] = rng.choice([b"", rng.randbytes(1), b"9", b","])
    return bytes(data)


def test_tables_with_odd_cells():
    rng, outcomes = random.Random(1), []
    for _ in range(600):
        rows = [
            line.split(",") for line in rng.choice([PAPER_CSV, PLANT_CSV]).read_text().splitlines()
        ]
        for _ in range(rng.randint(1, 3)):
            row = rng.choice(rows)
            row[rng.randrange(len(row))] = rng.choice(ODD_TEXT)
        text = "\n".join(map(rng.choice(",;\t").join, rows))
        outcomes.append(
            survives(lambda text=text: solve(read(text, plant=PLANT).line, "common-cycle"))
        )
    assert_mixed(outcomes)


def test_odd_settings():
    rng, outcomes = random.Random(2), []
    for _ in range(300):
        plant = Plant(**vars(PLANT) | {rng.choice(list(vars(PLANT))): rng.choice(ODD_TEXT)})
        inputs = Inputs(read(PLANT_CSV.read_bytes(), plant=PLANT).table, plant)
        outcomes.append(
            survives(
                lambda i=inputs: solve(i.reading.line, "common-cycle", period=i.options.period)
            )
        )
    assert_mixed(outcomes)


def test_damaged_files():
    rng, book, outcomes = random.Random(3), zipfile.ZipFile(io.BytesIO(report_workbook())), []
    for _ in range(150):
        file, victim = io.BytesIO(), rng.choice(book.namelist())
        with zipfile.ZipFile(file, "w") as copy:
            for name in book.namelist():
                copy.writestr(
                    name, spoiled_bytes(book.read(name), rng) if name == victim else book.read(name)
                )
        for data in (
            file.getvalue(),
            spoiled_bytes(PLANT_CSV.read_bytes(), rng),
            rng.randbytes(80),
        ):
            outcomes.append(survives(lambda data=data: read(data, plant=PLANT)))
    assert_mixed(outcomes)


@pytest.mark.usefixtures("short_searches")
@pytest.mark.parametrize("policy", POLICIES)
def test_extreme_magnitudes_mostly_give_a_checked_plan_and_otherwise_a_message(policy):
    rng, planned = random.Random(5), 0
    for _ in range(12):
        rows = [PLAIN_HEADER]
        for name in "ABC":
            d = rng.randint(-12, 6)
            powers = [d, d + rng.randint(1, 6), *(rng.randint(-12, 12) for _ in range(3))]
            rows.append(",".join([name, *(f"1e{power}" for power in powers)]))

        def attempt(rows=rows):
            plan = solve(
                read("\n".join(rows)).line, policy, genetic=GeneticSettings(generations=10)
            )
            assert replay(plan) == []
            assert plan_text(plan, Options())

        planned += survives(attempt)
    assert planned >= 9


def test_scenarios_with_odd_values():
    rng, outcomes = random.Random(4), []
    sample = (ROOT / "tests" / "data" / "scenario-1.json").read_bytes()

    def use(data):
        work = scenario.load(data, "s.json")
        again = scenario.load(scenario.save(work), "s.json")
        start = work.week.start or again.week.start  # saving settles a date left to its default
        assert again == work.with_facts(start=start)
        if work.result:
            as_designed(work.result.fixed, work.week)
        assert work.inputs.options

    for _ in range(400):
        record = place = json.loads(sample)
        while True:
            key = rng.choice(list(place) if isinstance(place, dict) else range(len(place)))
            if not (isinstance(place[key], dict | list) and place[key]) or rng.random() < 0.08:
                break
            place = place[key]
        place[key] = rng.choice(ODD_JSON)
        data = json.dumps(record).encode() if rng.random() < 0.85 else spoiled_bytes(sample, rng)
        outcomes.append(survives(lambda data=data: use(data)))
    assert_mixed(outcomes)
