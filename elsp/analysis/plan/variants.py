"""Plans for several variants of the same inputs, searched side by side in the workers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from elsp import workers
from elsp.model.plan import Plan
from elsp.model.search import Progress, StopLatch, Watcher
from elsp.planning import Planner
from elsp.work.study import Inputs, Result


class VariantSearch:
    """Searches variants of the same inputs, in batches.

    Every search is offered the plans of the earlier batches, so it is never dearer than they.
    """

    def __init__(self, watcher: Watcher | None, known: Sequence[Plan] = ()) -> None:
        self.known, self.watch = list(known), StopLatch(watcher)

    def batch(
        self, variants: Sequence[Inputs], polish_only: bool = False
    ) -> Iterator[tuple[int, Result | None]]:
        """Each variant's position with its result, or None if nothing fits, as each finishes."""
        tasks = [
            (inputs, tuple(self.known), polish_only)
            for inputs in variants
            if not self.watch.stopped
        ]
        for at, plans in workers.spread(_both_speeds, tasks, self.watch):
            # A quick policy reports nothing by itself, so the watcher is asked here too.
            policy = variants[at].settings.policy
            if self.watch(Progress(policy, "fixed", "search", at, len(tasks), None)):
                return
            self.known += plans
            yield at, Result(variants[at], plans[0], plans[1]) if plans else None


def _both_speeds(
    inputs: Inputs, known: Sequence[Plan], polish_only: bool, watcher: Watcher | None
) -> list[Plan]:
    """At top speed and slowed; or none, unless both were found.

    Where slowing is off, the slowed plan is only polished from the other, which halves the time.
    """
    line, policy = inputs.reading.line, inputs.settings.policy
    planner = Planner(line, replace(inputs.options, polish_only=polish_only), watcher)
    planner.offer(known)
    if inputs.settings.rates == "full":
        if (found := planner.find(policy, "full")) is None:
            return []
        planner = Planner(line, replace(inputs.options, polish_only=True), watcher)
        planner.offer([found, *known])
    fixed = planner.find(policy, "fixed")
    traditional = fixed and planner.find(policy, "full")
    return [traditional, fixed] if traditional and fixed else []
