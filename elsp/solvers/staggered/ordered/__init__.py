"""Staggered periods where the order within a period matters.

All periods share one order of the products, and each makes those that are due in it. The search is
a race: many short rounds of annealing, of which the best go on to fewer and longer ones.
"""

from elsp.solvers.kernels import announce
from elsp.solvers.schedule import Schedule
from elsp.solvers.staggered.layout import lay_out, lay_out_best
from elsp.solvers.staggered.ordered.annealing import anneal
from elsp.solvers.staggered.ordered.race import Race, RaceParameters, timed
from elsp.solvers.task import Task

PARAMETERS = RaceParameters()


def search(task: Task, brief: bool = False) -> list[Schedule]:
    """Search for the best slots and order together, by a race of annealing rounds.

    With `brief`, a short race comes first, and is the only one if it finds a plan.
    """
    if announce(task.monitor, anneal):
        return []
    problem, race = task.problem, Race(task, PARAMETERS)
    if not task.options.polish_only:
        race.adapt()
    races = [PARAMETERS.brief_waves] * brief + [PARAMETERS.waves] * PARAMETERS.persistence
    for number, waves in enumerate(races):
        if race.finalists.leaders(1) and (number or task.options.polish_only):
            break
        race.run(waves)
    race.polish()
    if race.nearest and not race.finalists.leaders(1):
        nearest, offsets = timed(problem, race.nearest.arrangement)
        task.over_limit.append(lay_out(problem, nearest.slots, nearest.period, offsets))
    # Shifting the start times to save more takes no account of stock.
    schedules = lay_out_best(task, race.finalists, timed)
    return [schedule for schedule in schedules if not schedule.stock_misfit(problem)]
