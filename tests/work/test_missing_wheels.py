"""A plant in which some machines have no wheel yet."""

from dataclasses import replace
from functools import cache

from elsp.reports.week.machines import PlantBriefing
from elsp.work import machines
from elsp.work.assignment import with_missing_wheels, with_wheels_that_fit
from elsp.work.plant_schedule import plant_schedule
from elsp.work.study import Settings
from elsp.work.tables import begin
from tests.tables.making import WEEK, load, text

TABLE = text(
    "SKU,Demand (cases/wk),Speed (cases/h),Changeover (min),Setup cost,Holding cost (/year),Line",
    *("A,4000,400,45,100,2,L1", "B,2400,300,60,100,2,L1"),
    *("C,800,200,60,100,2,L2", "D,900,200,60,100,2,L2"),
)


@cache
def before_and_made():
    work = machines.switch_machine(begin(load(TABLE), WEEK, Settings("common-cycle", "full")), "L1")
    return work, with_missing_wheels(work)


def test_wheels_are_taken_although_another_search_ended_meanwhile():
    before, made = before_and_made()
    own = replace(made.result)
    work, unfit = with_wheels_that_fit(before.with_result(own), before, made)
    assert (unfit, work.machine) == ([], "L1") and work.result is own
    assert machines.switch_machine(work, "L2").fresh_result


def test_a_wheel_for_other_figures_is_left_to_be_made_again():
    before, made = before_and_made()
    changed = before.with_table(before.inputs.table.with_cells([(3, "demand", "1200")]))
    work, unfit = with_wheels_that_fit(changed, before, made)
    assert unfit == ["L2"] and work.fresh_result
    assert not machines.switch_machine(work, "L2").result


def test_the_plant_claims_no_more_than_its_uncounted_machine():
    before, made = before_and_made()
    plant = PlantBriefing(plant_schedule(before.with_result(made.result)))
    assert plant.at_risk[1:] == ("Not known", "Stock counts are missing on L1")
