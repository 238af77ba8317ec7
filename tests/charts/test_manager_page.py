"""What the manager's page says. That it prints on one sheet is tested in a browser."""

import re
from dataclasses import replace
from html.parser import HTMLParser

from elsp import workers
from elsp.analysis.comparison.case import make_case, with_today
from elsp.analysis.comparison.trade import PLANS
from elsp.charts.manager_page import manager_page, page_of_work, whole_page
from elsp.charts.marks import colours
from elsp.examples import EXAMPLES, example_table
from elsp.reports.comparison.figures import case_figures
from elsp.tables import load_table
from elsp.work import machines
from elsp.work.pins import with_pin
from elsp.work.scenario import Scenario
from elsp.work.study import Inputs, Settings, run
from tests.analysis.test_today import plant_with_today
from tests.helpers import AWKWARD_NAMES, PLANT_CSV, awkward_csv, plant_inputs


def page_for(inputs, result):
    return manager_page(with_today(make_case(inputs, result)))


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
    page = page_for(inputs, result)
    text = Parsed(page).text
    for figure in case_figures(with_today(make_case(inputs, result))):
        assert (
            f"{figure.text(figure.before)}{figure.text(figure.after)}{figure.change_text}" in text
        )
    for words in ("TodayProposed", "Average stock value rises", "pallets", "rate of stock is 25%"):
        assert words in text
    assert set(colours(result.fixed.line).values()) <= set(re.findall(r'Z" fill="(#\w+)"', page))


def test_with_no_today_it_is_top_speed_against_slowed():
    inputs = Inputs(example_table("paper"))
    text = Parsed(page_for(inputs, run(inputs))).text
    assert "Slowing saves 4.070 per time unit (5.7%) against top speed" in text
    assert "71.26867.198" in text
    assert "Out of date" not in text


def test_an_old_result_says_so_and_keeps_its_own_settings():
    inputs = plant_with_today(*[1] * 8)
    later = replace(inputs, plant=replace(inputs.plant, hours_per_week="nonsense"))
    text = Parsed(page_for(later, run(inputs))).text
    assert "Out of date" in text
    assert "The line works 80 hours a week" in text


def test_an_old_result_is_set_against_a_today_that_was_typed_since():
    result = run(plant_with_today(*[""] * 8))
    later = plant_with_today(*[1] * 8)
    today = case_figures(with_today(make_case(later, result)))[0]
    later = replace(later, plant=replace(later.plant, hours_per_week="120"))
    text = Parsed(page_for(later, result)).text
    assert "Out of date" in text
    assert f"{today.text(today.before)}{today.text(today.after)}" in text
    broken = replace(later, plant=replace(later.plant, hours_per_week="nonsense"))
    assert "not given" not in text + Parsed(page_for(broken, result)).text


def test_the_trade_leads_where_there_is_a_plan_for_today(monkeypatch):
    monkeypatch.setattr(workers, "stream", workers.here)
    inputs = plant_with_today(*[1] * 8)
    result = run(inputs)
    page = whole_page(Scenario(inputs, result))
    assert page.index('class="trade"') < page.index('class="figures"')
    assert page.count('class="plan"') >= 2 * PLANS  # against stock value, and against pallets
    assert not re.search("not known|lower bound|optimal", Parsed(page).text)
    inputs = plant_with_today(*[""] * 8)
    assert 'class="trade"' not in whole_page(Scenario(inputs, result))


def test_a_wheel_with_nothing_to_set_against_it_stands_alone():
    inputs = plant_inputs(min_speed="100%").with_settings(policy="common-cycle")
    text = Parsed(page_for(inputs, run(inputs))).text
    assert "The proposed wheel's cost is" in text
    assert not any(words in text for words in ("no change", "Slowed", "What gets worse"))


def machines_work(count, planned):
    """The example plant's products, dealt out in turn. The first is pinned."""
    header, *rows = PLANT_CSV.read_text(encoding="utf-8").splitlines()
    rows = [f"{n} {row},<M{n}>" for n in range(count) for row in rows[n % 2 :: 2]]
    table = load_table("\n".join([f"{header},Machine", *rows]), "plant.csv")
    plant = replace(EXAMPLES["plant"].plant, line="<M0>", period="1 week")
    inputs = Inputs(table, plant, Settings("common-cycle", "full"))
    work = Scenario(replace(inputs, table=with_pin(inputs, inputs.reading.line.names[0], 1, None)))
    for name in machines.names(work)[:planned]:
        work = machines.on_machine(work, name, lambda own: own.with_result(run(own.inputs)))
    return work


def test_it_names_the_machine_and_the_pins():
    work = machines_work(2, planned=1)
    text = Parsed(page_of_work(work)).text
    assert "Product wheel of <M0>: plant.csv" in text
    assert f"Pinned by the planner: {work.result.fixed.line.names[0]} (every 1 week)" in text
    assert "no wheel yet: <M1>" in text


def test_it_covers_the_plant():
    work = machines.set_settings(machines_work(3, planned=2), {"hours_per_week": "120"})
    work = work.with_result(run(work.inputs))
    page = page_of_work(work)
    other = work.machines["<M1>"].result.traditional
    total = 52 * (120 * work.result.traditional.cost.total + 80 * other.cost.total)
    text = Parsed(page).text
    assert f"the wheels of 2 machines is {total:,.0f}" in text
    assert f"{max(other.period_loads()):.0%}" in text
    assert "no wheel yet: <M2>" in text
    assert (page.count("<figure>"), page.count("<section")) == (2, 3)
    assert "m0" not in Parsed(page).tags


def test_it_fetches_nothing_and_users_text_stays_text():
    plant = replace(EXAMPLES["plant"].plant, currency="<i>")
    inputs = Inputs(load_table(awkward_csv(), "<script>.csv"), plant, Settings("common-cycle"))
    page = page_for(inputs, run(inputs))
    parsed = Parsed(page)
    assert AWKWARD_NAMES[1] in parsed.text
    assert not parsed.tags & {"script", "img", "link", "i"}
    assert not parsed.attributes & {"src", "href", "onerror"}
    assert not re.search(r"url\((?!#)|@import", page)
