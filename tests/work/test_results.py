from dataclasses import replace

import pytest

from elsp import GeneticSettings, example_line, solve
from elsp.analysis.plan.figures import time_use
from elsp.analysis.plan.slowing import saving
from elsp.examples import example_table
from elsp.model.errors import InputError
from elsp.reports.inputs import changes
from elsp.reports.line.capacity import capacity_message
from elsp.reports.plan import slowing
from elsp.reports.plan.summary import product_rows, verdict
from elsp.tables.reading.line import interpret
from elsp.work import study
from elsp.work.results import take_result
from elsp.work.scenario import Scenario
from elsp.work.study import Inputs, run
from tests.helpers import changed, plant_inputs


def test_the_two_parts_of_the_saving_add_up(paper_plans):
    fixed = paper_plans["basic-period", "fixed"]
    saved = saving(paper_plans["basic-period", "full"], fixed)
    assert f"{saved.share:.2%}" == "5.71%"
    assert slowing.saving_message(fixed, saved) == (
        "Slowing saves 4.070 per time unit, as slower runs hold less stock. "
        "The two plans have different lot sizes."
    )
    assert slowing.saving_sum(saved, "4") == (
        "the shaded stock saves 12.547 and the difference in lot sizes costs 8.477, "
        "so 4.070 is saved"
    )
    extra = time_use(fixed).slowing
    assert saved.slowing == pytest.approx(50 * 0.638 * extra * fixed.basic_period / 2)
    assert "less than 12.98 per time unit of running" in slowing.running_message(fixed, saved)


def test_a_full_period_leaves_nothing_to_slow():
    line = example_line("bomberger", 88)
    fixed = solve(line)
    message = slowing.saving_message(fixed, saving(solve(line, rates="full"), fixed))
    assert message.startswith("There is nothing to slow. Period 1 is full")


def test_the_half_speed_warning_is_only_for_products_with_no_minimum(paper):
    assert "product 4 (49%)" in slowing.speed_warning(solve(paper, "common-cycle"))
    assert slowing.speed_warning(solve(changed(paper, min_rate=15), "common-cycle")) == ""


def test_optimal_is_said_only_with_a_proof(paper):
    assert verdict(solve(paper)).startswith("Not proven optimal. It costs at most")
    assert verdict(solve(paper, exact=True)).startswith("It is optimal under the paper's rules")
    assert verdict(solve(paper, time_limit=0)).endswith("it reached the time limit.")


def test_capacity_in_plain_words():
    assert capacity_message(plant_inputs().reading.line) == (
        "Line load is 55%, which leaves 36 hours a week for changeovers. The shortest cycle that "
        "makes every product once (EPEI) is 1.44 working days."
    )


def test_product_figures_are_in_the_planners_units():
    plan = run(plant_inputs(period="1 week")).traditional
    rows = product_rows(plan)
    assert (rows[0]["Every (weeks)"], rows[0]["Lot (cases)"]) == pytest.approx((1, 9600))
    assert sum(row["Cost ($ a year)"] for row in rows) == pytest.approx(plan.cost.total * 80 * 52)


def test_a_table_with_a_bad_cell_is_read_only_once(monkeypatch):
    inputs, readings = plant_inputs(), []
    inputs = replace(inputs, table=inputs.table.with_cells([(0, "demand", "x")]))
    monkeypatch.setattr(study, "interpret", lambda *given: readings.append(1) or interpret(*given))
    for _ in range(2):
        with pytest.raises(InputError, match="'x'"):
            _ = inputs.reading
    assert len(readings) == 1


def test_a_result_is_out_of_date_only_when_the_problem_changes():
    inputs = plant_inputs()
    result = run(inputs)

    def edited(field, text):
        return replace(inputs, table=inputs.table.with_cells([(0, field, text)]))

    assert result.answers(edited("on_hand", "1"))
    assert result.answers(inputs.with_settings(rates="full"))
    for other in (
        edited("demand", "9000"),
        edited("demand", "x"),
        inputs.with_settings(seed=1),
        inputs.with_settings(policy="staggered"),
    ):
        assert not result.answers(other)
    assert list(changes(inputs, edited("demand", "9000").with_settings(seed=3))) == [
        "Seed: 0 → 3",
        "Ketchup 500 g, Demand (cases/week): 9600 → 9000",
    ]


@pytest.mark.parametrize(
    "steering", [{"crossover_rate": 0.1}, {"mutation_rate": 0.5}, {"population": 4}]
)
def test_a_stopped_search_keeps_the_cheaper_plan_however_it_was_steered(steering):
    inputs = Inputs(example_table("bomberger"))
    work = Scenario(inputs.with_settings(genetic=GeneticSettings(**steering)), run(inputs))
    stopped = run(work.inputs, lambda progress: True)
    assert stopped.cut_short and stopped.fixed.cost.total > work.result.fixed.cost.total
    assert take_result(work, stopped) is work
    assert take_result(Scenario(work.inputs), stopped).result is stopped
