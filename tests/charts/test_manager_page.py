"""What the manager's page says. That it prints on one sheet is tested in a browser."""

import re
from dataclasses import replace
from html.parser import HTMLParser

from elsp.analysis.comparison.case import make_case
from elsp.charts.manager_page import manager_page
from elsp.charts.marks import colours
from elsp.examples import EXAMPLES, example_table
from elsp.reports.comparison.figures import case_figures
from elsp.tables import load_table
from elsp.work.study import Inputs, Settings, run
from tests.analysis.test_today import plant_with_today
from tests.helpers import AWKWARD_NAMES, awkward_csv


class Parsed(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.text += data


def test_it_has_the_figures_of_the_compare_page_and_the_wheels_colours():
    inputs = plant_with_today(*[1] * 8)
    result = run(inputs)
    page = manager_page(inputs, result)
    text = Parsed(page).text
    for figure in case_figures(make_case(inputs, result)):
        assert (
            f"{figure.text(figure.before)}{figure.text(figure.after)}{figure.change_text}" in text
        )
    for words in ("TodayProposed", "Average stock value rises", "pallets", "rate of stock is 25%"):
        assert words in text
    assert set(colours(result.fixed.line).values()) <= set(re.findall(r'Z" fill="(#\w+)"', page))


def test_with_no_today_it_is_top_speed_against_slowed():
    inputs = Inputs(example_table("paper"))
    text = Parsed(manager_page(inputs, run(inputs))).text
    assert "Slowing saves 4.070 per time unit (5.7%) against top speed" in text
    assert "71.26867.198" in text
    assert "Out of date" not in text


def test_an_old_result_says_so_and_keeps_its_own_settings():
    inputs = plant_with_today(*[1] * 8)
    later = replace(inputs, plant=replace(inputs.plant, hours_per_week="nonsense"))
    text = Parsed(manager_page(later, run(inputs))).text
    assert "Out of date" in text
    assert "The line works 80 hours a week" in text


def test_it_fetches_nothing_and_users_text_stays_text():
    plant = replace(EXAMPLES["plant"].plant, currency="<i>")
    inputs = Inputs(load_table(awkward_csv(), "<script>.csv"), plant, Settings("common-cycle"))
    page = manager_page(inputs, run(inputs))
    parsed = Parsed(page)
    assert AWKWARD_NAMES[1] in parsed.text
    assert not parsed.tags & {"script", "img", "link", "i"}
    assert not parsed.attributes & {"src", "href", "onerror"}
    assert not re.search(r"url\((?!#)|@import", page)
