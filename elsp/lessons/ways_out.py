"""One line under each of the four policies."""

from collections.abc import Iterator

from elsp.examples import example_line
from elsp.model.plan import Plan
from elsp.model.policies import POLICIES
from elsp.model.search import Options, Watcher
from elsp.planning import Planner

_BOMBERGER_LOAD = 88  # the usual benchmark


def top_speed_plans(example: str, watcher: Watcher | None = None) -> Iterator[Plan]:
    """A plan at top speed for each policy, the simplest first.

    A search that is stopped gives nothing.
    """
    planner = Planner(example_line(example, _BOMBERGER_LOAD), Options(exact=True), watcher)
    for policy in POLICIES:
        if (plan := planner.plan(policy, "full")).ended != "finished":
            return
        yield plan
