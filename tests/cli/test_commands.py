import json
import shlex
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
    calendar += ["--policy", "basic-period"]
    status, out, _ = elsp("solve", PLANT_CSV, "--json", *WORKING, *files, *calendar)
    assert status == 0
    assert json.loads(plan.read_text()) == json.loads(out)
    assert [row[:10] for row in runs.read_text("utf-8-sig").splitlines()[1:3]] == [
        "2027-01-04",
        "2027-01-05",
    ]
    floor = {cell for row in openpyxl.load_workbook(book)["Floor"].values for cell in row}
    assert floor >= {product["product"] for product in json.loads(out)["products"]}


def test_the_managers_page(elsp, tmp_path):
    status, out, _ = elsp("solve", PAPER_CSV, "--rates", "full", "--report", tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text("utf-8")
    assert (status, "71.268" in out, "71.268" in page, "67.198" in page) == (0, True, True, True)


def test_the_run_list_is_in_the_tables_own_dialect(elsp, tmp_path):
    (tmp_path / "t.csv").write_text(PAPER_CSV.read_text().replace(",", ";").replace(".", ","))
    assert elsp("solve", tmp_path / "t.csv", "--run-list", tmp_path / "r.csv")[0] == 0
    first = (tmp_path / "r.csv").read_text("utf-8-sig").splitlines()[1]
    assert (";0,05;" in first, "." in first) == (True, False)


def test_the_lines_options_reach_the_plan(elsp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {
        "demand.csv": "Product,Line,Demand (cases/week),Demand SD (cases/week)\n"
        "A,L1,100,10\nB,L1,200,20\nC,L2,50,5",
        "speeds.csv": "Product,Speed (bottles/hour),Holding cost ($/case/year)\n"
        "A,240,5\nB,240,5\nC,240,5",
        "times.csv": "From,To,Changeover (min)\nA,B,30\nB,A,90",
        "costs.csv": "From,To,Changeover cost ($)\nA,B,7\nB,A,9",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    options = shlex.split(
        "solve demand.csv speeds.csv --json --policy common-cycle --line L1 "
        "--convert '1 case = 24 bottles' --changeovers times.csv --changeover-costs costs.csv "
        "--changeover-hour-cost 10 --running-cost 3 --service-level 98% --max-load 0.9 "
        "--shift 'Mon-Thu 06:00-22:00' --shift 'Fri 06:00-14:00' --stop 'Wed 06:00-14:00' "
        "--period '1 week'"
    )
    status, out, err = elsp(*options)
    assert status == 0, err
    plan = json.loads(out)
    assert [plan[key] for key in ("running_cost", "service_level", "max_load")] == [3, 0.98, 0.9]
    assert plan["cycle_length"] == pytest.approx(64)
    assert [p["demand"] / p["production_rate"] for p in plan["products"]] == pytest.approx(
        [10 / 64, 20 / 64]
    )
    assert {run["product"]: run["setup_cost"] for run in plan["runs"]} == {"A": 24, "B": 12}


def test_shifts_take_the_place_of_a_scenarios_hours(elsp):
    options = ["--json", "--policy", "common-cycle", "--shift", "Mon-Sat 06:00-22:00"]
    assert json.loads(elsp("solve", SCENARIO, *options)[1])["cycle_length"] == pytest.approx(96)
    assert elsp("solve", SCENARIO, PAPER_CSV)[0] == 2


def test_a_scenario_gives_its_plan_unless_an_option_changes_it(elsp):
    saved = json.loads(SCENARIO.read_text())["result"]["fixed"]
    runs = json.loads(elsp("solve", SCENARIO, "--json")[1])["runs"]
    assert [{key: run[key] for key in saved["runs"][0]} for run in runs] == saved["runs"]
    assert json.loads(elsp("solve", SCENARIO, "--json", "--period", "40")[1])["basic_period"] == 40


@pytest.mark.usefixtures("short_searches")
def test_compare(elsp):
    assert len(json.loads(elsp("compare", PAPER_CSV, "--json")[1])) == 12
    out = elsp("compare", PAPER_CSV)[1]
    assert out.startswith("The cheapest plan is")
    assert all(cost in out for cost in ("79.745", "64.997", "71.268", "67.198", "55.573"))


def test_a_terminal_gets_a_progress_bar(elsp, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "0%|" in elsp("solve", PAPER_CSV)[2]


@pytest.mark.skipif(sys.platform != "linux", reason="the caps on memory and time are Linux's")
@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        (2001, [], "limit is 2,000"),
        (500_000, [], "limit of 300,000 rows"),
        (3_000_000, [], "limit of 50 MB"),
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
