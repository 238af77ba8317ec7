import json
import subprocess
import sys

import openpyxl
import pytest

from elsp.cli import main
from tests.helpers import PAPER_CSV, PLAIN_HEADER, PLANT_CSV, ROOT, report_workbook

SCENARIO = ROOT / "tests" / "data" / "scenario-1.json"
WORKING = ["--hours-per-week", "80", "--days-per-week", "5", "--carrying-rate", "25%"]


@pytest.fixture
def elsp(capsys):
    def call(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return call


def test_the_default_is_a_readable_fixed_rate_basic_period(elsp):
    status, out, err = elsp("solve", PAPER_CSV)
    assert (status, err) == (0, "")
    assert all(words in out for words in ("67.198", "basic-period, fixed", "Not proven optimal"))


def test_json_is_all_that_goes_to_standard_output(elsp, tmp_path):
    (tmp_path / "r.xlsx").write_bytes(report_workbook())
    status, out, err = elsp(
        "solve", tmp_path / "r.xlsx", "--json", "--exact", "--period", "1 week", *WORKING
    )
    plan = json.loads(out)
    assert (status, plan["basic_period"], plan["proven"]) == (0, 80, True)
    assert "Row 10 (Total) is left out" in err


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        (["--policy", "staggered", "--exact"], 2, "--exact is for basic-period"),
        (["--seed", "-1"], 2, "The seed is -1"),
        (["--time-limit", "nan"], 2, "time limit is nan"),
        (["--column", "speed=x"], 2, "'speed' is not a field"),
        (["--column", "demand=x"], 2, "does not pick out one column"),
        (["--column", "demand"], 2, "has no '='"),
        (["--plan-file", PAPER_CSV], 2, "is the file that was read"),
        (["--plan-file", ROOT / "no" / "such" / "folder"], 2, "cannot be written"),
        (["--efficiency", "50%"], 3, "117.3%"),
        (["--max-cover", "0.2"], 3, "would fit"),
    ],
)
def test_refusals(elsp, options, status, words):
    found, out, err = elsp("solve", PAPER_CSV, *options)
    assert (found, out) == (status, "")
    assert words in err


def test_a_missing_file(elsp):
    assert elsp("solve", "nowhere.csv")[::2] == (
        2,
        "nowhere.csv cannot be read: No such file or directory. Check the path.\n",
    )


def test_the_files_for_the_floor(elsp, tmp_path):
    book, runs, plan = (tmp_path / name for name in ("a.xlsx", "a.csv", "a.json"))
    files = ["--workbook", book, "--run-list", runs, "--plan-file", plan]
    calendar = ["--start", "2027-01-04", "--closed", "2027-01-04", "--day-start", "7:30"]
    status, out, _ = elsp("solve", PLANT_CSV, "--json", *WORKING, *files, *calendar)
    assert status == 0
    assert json.loads(plan.read_text()) == json.loads(out)
    lines = runs.read_text("utf-8-sig").splitlines()
    assert lines[1].startswith("2027-01-05 07:30:00")
    assert openpyxl.load_workbook(book)["Run list"].max_row == len(lines)


def test_a_scenario_gives_its_plan_unless_an_option_changes_it(elsp):
    saved = json.loads(SCENARIO.read_text())["result"]["fixed"]
    runs = json.loads(elsp("solve", SCENARIO, "--json")[1])["runs"]
    assert [{key: run[key] for key in saved["runs"][0]} for run in runs] == saved["runs"]
    assert json.loads(elsp("solve", SCENARIO, "--json", "--period", "40")[1])["basic_period"] == 40


@pytest.mark.usefixtures("short_searches")
def test_compare(elsp):
    assert len(json.loads(elsp("compare", PAPER_CSV, "--json")[1])) == 8
    out = elsp("compare", PAPER_CSV)[1]
    assert out.startswith("The cheapest plan is")
    assert all(cost in out for cost in ("79.745", "64.997", "71.268", "67.198"))


def test_a_terminal_gets_a_progress_bar(elsp, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "0%|" in elsp("solve", PAPER_CSV)[2]


@pytest.mark.skipif(sys.platform != "linux", reason="the caps on memory and time are Linux's")
@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        (2001, [], "limit is 2,000"),
        (500_000, [], "limit of 10,000 rows"),
        (2_000_000, [], "limit of 20 MB"),
        (1000, ["--population", "10000"], "from 2 to 2,000"),
        (5, ["--generations", "1000000000"], "to 100,000"),
        (5, ["--weeks", "9999"], "to 104"),
        (1000, ["--policy", "common-cycle", "--weeks", "104", "--run-list", "r.csv"], "is 50,000"),
    ],
)
def test_past_a_limit_it_refuses_within_caps(tmp_path, rows, options, words):
    (tmp_path / "t.csv").write_text(
        "\n".join([PLAIN_HEADER, *(f"{i},1,1e5,5,0,1" for i in range(rows))])
    )
    capped = (
        "import resource, sys; from elsp.cli import main;"
        "resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30));"
        "resource.setrlimit(resource.RLIMIT_CPU, (20, 20)); sys.exit(main())"
    )
    command = [sys.executable, "-c", capped, "solve", "t.csv", *options]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, words in done.stderr) == (2, True), done.stderr
