"""The steps from a scheduling problem to its schedule."""

from elsp.model.dated import DatedSchedule, sells_steadily
from elsp.model.week import DatedRun, Issue, Skipped
from elsp.scheduling.keeping import standing_runs
from elsp.scheduling.numbering import numbered
from elsp.scheduling.outcome import outcome
from elsp.scheduling.problem import ScheduleProblem


def build(problem: ScheduleProblem) -> DatedSchedule:
    """Solve a scheduling problem: find the runs, number them, and work out their stock."""
    week, count = problem.week, problem.count
    runs, skipped = _runs(problem)
    runs, last_numbers = numbered(runs, week, problem.timeline.begins)
    steady = (product.name for product in problem.line.products if sells_steadily(product))
    record = Issue(
        start=week.first_day,
        end=problem.end_day,
        wheel=problem.digest,
        position=problem.position,
        runs=tuple(runs),
        start_time=week.start_time,
        last_numbers=last_numbers,
        skipped=tuple(skipped),
        uncounted=tuple(name for name in steady if count.get(name) is None),
    )
    return outcome(problem, record, is_new=True)


def _runs(problem: ScheduleProblem) -> tuple[list[DatedRun], list[Skipped]]:
    """The last schedule's if they still stand and reach far enough, and otherwise the search's."""
    last, standing = problem.earlier, standing_runs(problem)
    sight = problem.timeline.usual_moment(problem.in_sight)
    if standing is not None and last and last.premises and sight <= last.premises.sight:
        return standing, list(last.skipped)
    from elsp.scheduling.search import searched_runs  # which loads numba

    return searched_runs(problem, standing)
