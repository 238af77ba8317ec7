"""The search for a schedule's runs: a first draft, mended where it is in trouble."""

from elsp.model.week import DatedRun, Skipped
from elsp.scheduling import bridges
from elsp.scheduling.dated_runs import dated_runs, explain
from elsp.scheduling.given_lots import Given, given_lots
from elsp.scheduling.mending import Mender
from elsp.scheduling.problem import ScheduleProblem
from elsp.scheduling.search_data import Records, SearchData
from elsp.scheduling.sizing import first_draft
from elsp.scheduling.tabulating import search_data

# An earlier schedule counts as unchanged if its runs come out within this many hours.
_SAME_TIME = 0.5


def searched_runs(
    problem: ScheduleProblem, standing: list[DatedRun] | None
) -> tuple[list[DatedRun], list[Skipped]]:
    data, lots = _timed_lots(problem)
    reasons, skipped = explain(problem, data, lots)
    return dated_runs(problem, data, lots, reasons), skipped


def _timed_lots(problem: ScheduleProblem) -> tuple[SearchData, Records]:
    data, given = given_lots(problem, search_data(problem))
    data, lots = first_draft(problem, data, given)
    mender = Mender(data, problem.on_line, problem.horizon)
    lots = mender.timed(bridges.clear_way(data, problem.on_line, mender.timed(lots)))
    mender.locked = _unchanged(problem, data, given, lots)
    return data, mender.mend(lots)


def _unchanged(problem: ScheduleProblem, data: SearchData, given: Given, lots: Records) -> int:
    """How many lots the planner has seen already, if nothing has happened that changes them."""
    if not (given.all_kept and problem.earlier):
        return 0
    seen = [run for run in given.runs if run.setup_start.date() < problem.earlier.end]
    short = lots["depth"] > data.products["grace"][lots["product"]]
    same = all(
        problem.line.index[run.product] == lot["product"]
        and abs(problem.timeline.line_hours(run.start) - lot["start"]) < _SAME_TIME
        and (run.stock_before < 0 or not is_short)
        for run, lot, is_short in zip(seen, lots, short, strict=False)
    )
    return len(seen) if same else 0
