"""The search for a schedule's runs: a first draft on the wheel, improved by annealing."""

from elsp.model.week import DatedRun, Skipped
from elsp.scheduling.dated_runs import dated_runs, explain
from elsp.scheduling.given_lots import given_lots, standing_lots
from elsp.scheduling.mending import mended
from elsp.scheduling.problem import FEWEST_WEEKS, ScheduleProblem
from elsp.scheduling.redrafting import back_on_the_wheel
from elsp.scheduling.search_data import NEVER
from elsp.scheduling.sizing import first_draft
from elsp.scheduling.tabulating import search_data


def searched_runs(
    problem: ScheduleProblem, standing: list[DatedRun] | None
) -> tuple[list[DatedRun], list[Skipped]]:
    """The runs, and the turns that they skip. Of runs that are `standing`, those shown stay."""
    data = search_data(problem)
    given = (
        given_lots(problem, data) if standing is None else standing_lots(problem, data, standing)
    )
    data, draft = first_draft(problem, data, given)
    # A week that is only lived plans less than a quarter, and nobody sees its later runs.
    is_lived = problem.fewest_weeks < FEWEST_WEEKS
    until = problem.timeline.line_hours(problem.end) + problem.week_hours if is_lived else NEVER
    lots = mended(data, draft, len(given.kept) > 0, until)
    lots = back_on_the_wheel(problem, data, draft, lots)[1:]
    reasons, skipped = explain(problem, data, lots)
    runs = dated_runs(problem, data, lots, reasons)
    kept = data.terms["first"][0] - 1 if standing else 0
    return [*(standing or ())[:kept], *runs[kept:]], skipped
