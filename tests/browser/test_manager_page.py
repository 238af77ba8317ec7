"""The manager's page prints on one A4 sheet, however long or wordy the table."""

import re
from dataclasses import replace

import pytest

from elsp import GeneticSettings
from elsp.charts.manager_page import manager_page
from elsp.examples import example_table
from elsp.tables import load_table
from elsp.tables.table import Plant
from elsp.work.study import Inputs, Settings, run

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


@pytest.mark.parametrize("name", TABLES)
def test_it_prints_on_one_sheet(browser, name):
    inputs = TABLES[name]()
    result = run(inputs)
    if name == "wordy":  # and out of date, which takes one more line
        inputs = replace(inputs, plant=replace(inputs.plant, efficiency="80%"))
    page = browser.new_page()
    page.set_content(manager_page(inputs, result))
    pdf = page.pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type\s*/Page\b", pdf)) == 1
    width, height = map(float, re.search(rb"/MediaBox \[0 0 (\S+) (\S+)\]", pdf).groups())
    assert (width, height) == pytest.approx((595, 842), abs=1.5)
    spill = "body => [body.scrollWidth - body.clientWidth, body.scrollHeight - body.clientHeight]"
    assert page.locator("body").evaluate(spill) == [0, 0]
    assert page.locator(".wheel").bounding_box()["height"] > 200  # pixels: over 5 cm
    page.close()
