import io
import json
import sys
import time
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect

import elsp
from tests.browser.driver import download, figures, fill, go, paste, pick, press, sees, upload
from tests.helpers import ROOT, changed

SAMPLE = (ROOT / "tests" / "data" / "scenario-1.json").read_bytes()


def test_a_weekly_plan_outlives_a_reload(page):
    pick(page, "Example", "sauce plant")
    sees(page, "Result:")
    page.get_by_text("Limits: speed").click()
    fill(page, "Minimum speed", "70%")
    fill(page, "Given period", "1 week")
    press(page, "Run")
    sees(page, "The period is held at 80 working hours (1 week)", "Minimum speed binds")
    costs = figures(page).all_inner_texts()
    go(page, "Run list")
    sees(page, "runs out at")
    press(page, "Start from there")
    sees(page, "The stock on hand lasts")
    sheet = openpyxl.load_workbook(io.BytesIO(download(page, "Excel workbook")))["Run list"]
    assert min(cell.value or 100 for cell in sheet["G"][1:]) == pytest.approx(70)
    plan = json.loads(download(page, "Plan file"))
    assert plan["basic_period"] == 80
    page.reload()
    sees(page, "The stock on hand lasts")
    assert json.loads(download(page, "Plan file")) == plan
    go(page, "Plan")
    expect(figures(page)).to_have_text(costs)


def test_going_to_and_fro_changes_nothing(page):
    paste(page, 0, 200, "12")
    fill(page, "Crossover (CR)", "0,8")
    before = download(page, "Save scenario")
    for name in ("Compare", "Plan", "Learn", "Run list", "Compare", "Plan", "Compare", "Plan"):
        go(page, name)
    assert download(page, "Save scenario") == before
    paste(page, 1, 200, "18")
    sees(page, "Line load is 62.7%")


def test_opening_scenarios_good_and_bad(page):
    paste(page, 0, 200, "12")
    for data, words in ((SAMPLE[:900], "damaged"), (SAMPLE.replace(b"rio/1", b"rio/9"), "newer")):
        upload(page, "s.json", data, "Open")
        sees(page, words, "Line load is 60.7%")
    upload(page, "s.json", SAMPLE, "Open")
    sees(page, "Source: report.xlsx", "The period is held at 80")
    press(page, "Undo load")
    sees(page, "Line load is 60.7%")


def test_five_visitors_each_get_their_own_result(visitor, paper):
    pages = {demand: visitor() for demand in (6, 12, 18, 24, 30)}
    for demand, page in pages.items():
        paste(page, 0, 200, str(demand))
        sees(page, "Out of date")
        fill(page, "Generations", "3000")  # so that the searches overlap
    for page in pages.values():
        page.get_by_role("button", name="Run").click()
    for demand, page in pages.items():
        line = changed(paper, demand=lambda p, demand=demand: demand if p.name == "1" else p.demand)
        expect(figures(page).nth(1)).to_have_text(f"{elsp.solve(line).cost.total:.3f}")
    expect(figures(visitor()).nth(1)).to_have_text("67.198")


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the server's CPU time from /proc")
def test_a_closed_tab_stops_its_search(page, server):
    def busy():
        def ticks():
            return int(Path(f"/proc/{server[1].pid}/stat").read_text().rsplit(")")[1].split()[11])

        before = ticks()
        time.sleep(1)
        return ticks() - before > 10

    fill(page, "Population", "10000")
    fill(page, "Generations", "100000")  # several minutes of work
    page.get_by_role("button", name="Run").click()
    expect(page.get_by_role("button", name="Stop")).to_be_visible()
    assert busy()
    page.close()
    assert not all(busy() for _ in range(20))
