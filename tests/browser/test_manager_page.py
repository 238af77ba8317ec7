"""The manager's page prints on one A4 sheet, however long or wordy the table."""

import re
from dataclasses import replace

import pytest

from elsp import GeneticSettings
from elsp.analysis.comparison.case import make_case, with_today
from elsp.analysis.comparison.trade import Trade
from elsp.charts.manager_page import manager_page, page_of_work
from elsp.examples import example_table
from elsp.tables import load_table
from elsp.tables.table import Plant
from elsp.work.study import Inputs, Settings, run
from tests.charts.test_manager_page import machines_work

HEADER = (
    "Product,Description,Family,Demand (cases/week),Demand SD (cases/week),Top speed (cases/hour),"
    "Changeover (min),Changeover cost ($),Unit cost ($),Min lot (cases),Made every (weeks)"
)


def wordy(products, families):
    """Long names in wide letters, every setting, and a today that fails in every way."""
    rows = [
        f"{'WM' * 40}{i},{'Wide ' * 30},{'Family ' * 12}{i % families},{9000 // products},"
        f"{2000 // products},{400 + i},{240 / products:.2f},{900 + i},{9 + i},"
        f"{9000 // products},0.05"
        for i in range(products)
    ]
    plant = Plant(
        hours_per_week="80",
        days_per_week="5",
        efficiency="85%",
        carrying_rate="25%",
        currency="Zimbabwean dollars",
        service_level="98%",
        changeover_hour_cost="310",
        max_load="95%",
    )
    table = load_table("\n".join([HEADER, *rows]), f"{'A long name ' * 20}.csv")
    return Inputs(table, plant, Settings("common-cycle"))


TABLES = {
    "paper": lambda: Inputs(example_table("paper")),
    "many rings": lambda: Inputs(
        example_table("line-30"), settings=Settings(genetic=GeneticSettings(generations=20))
    ),
    "wordy": lambda: wordy(22, 3),
    "families": lambda: wordy(60, 12),
    "long": lambda: wordy(300, 100),
}


def printed(browser, text):
    """The page, and how many A4 sheets it takes. Nothing may spill over a sheet's edge."""
    page = browser.new_page()
    page.set_content(text)
    pdf = page.pdf(prefer_css_page_size=True)
    width, height = map(float, re.search(rb"/MediaBox \[0 0 (\S+) (\S+)\]", pdf).groups())
    assert (width, height) == pytest.approx((595, 842), abs=1.5)
    spill = (
        "all => all.flatMap(s => [s.scrollWidth - s.clientWidth, s.scrollHeight - s.clientHeight])"
    )
    assert set(page.locator(".sheet").evaluate_all(spill)) == {0}
    return page, len(re.findall(rb"/Type\s*/Page\b", pdf))


@pytest.mark.parametrize("name", TABLES)
def test_it_prints_on_one_sheet(browser, name):
    inputs = TABLES[name]()
    result = run(inputs)
    if name == "wordy":  # and out of date, which takes one more line
        inputs = replace(inputs, plant=replace(inputs.plant, efficiency="80%"))
    case = with_today(make_case(inputs, result))
    page, sheets = printed(
        browser, manager_page(replace(case, trade=Trade("max_stock_value", "fixed", (result,))))
    )
    assert sheets == 1
    assert page.locator(".trade").count() == (name in ("families", "long"))
    assert page.locator(".wheel").bounding_box()["height"] > 200  # pixels: over 5 cm
    page.close()


@pytest.mark.parametrize("count", [2, 20])
def test_a_plant_takes_one_sheet_and_then_one_for_each_machine(browser, count):
    page, sheets = printed(browser, page_of_work(machines_work(count, planned=count)))
    assert sheets == 1 + count
    assert page.locator(".wheels svg").last.bounding_box()["height"] > 60
    page.close()
