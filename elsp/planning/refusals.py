"""The error for a question that has no plan. `conflicts` words it, from trials that run here."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from elsp.model.errors import CutShortError, NoPlanError
from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.model.policies import Policy, Rates
from elsp.model.search import Options
from elsp.model.stock_limits import without_stock_limits
from elsp.planning import conflicts
from elsp.planning.stage_order import Stage
from elsp.solvers import part_weeks

if TYPE_CHECKING:
    from elsp.planning.cycle import Planner


def failed_replay(fault: str) -> NoPlanError:
    """The error for a plan that the stock simulation did not pass."""
    return NoPlanError(
        f"A plan was found, but it failed the stock simulation ({fault}), so it is not shown. "
        "This can happen when figures are a billion times apart: check their units."
    )


class Refusals:
    """Says why one planner has no plan.

    The trials take time, so each refusal is worked out once.
    """

    def __init__(self, planner: "Planner") -> None:
        self.planner = planner
        self._on_stock: dict[Stage, NoPlanError] = {}

    def of(self, policy: Policy, rates: Rates) -> NoPlanError:
        planner = self.planner
        if not planner.is_barred(policy, rates):
            if planner.result(policy, rates)[1] != "finished":
                return CutShortError(
                    "The search was cut short before it found a plan. Let it run on."
                )
            if planner.dropped:
                return failed_replay(planner.dropped[0])
        if not planner.problems[rates].limits.on_stock:
            return self._adviser.refusal(policy)
        if (policy, rates) not in self._on_stock:
            self._on_stock[policy, rates] = self._under_stock_limits(policy, rates)
        return self._on_stock[policy, rates]

    def fewest_products(self, policy: Policy) -> set[int | None]:
        """The places of those whose limits or pins must give way. Empty if none were found."""
        return self._adviser.fewest_products(policy)

    def _under_stock_limits(self, policy: Policy, rates: Rates) -> NoPlanError:
        """They are blamed only if there is a plan without them."""
        planner, unlimited = self.planner, self._unlimited
        if (plan := unlimited.any_plan(policy, rates)) is None:
            return unlimited.refusals.of(policy, rates)
        plans = [plan, *planner.nearest(policy, rates)]
        question = planner.line, planner.options, planner.problems[rates], policy, rates
        error = conflicts.StockAdviser(*question, self._trial, plans).refusal()
        planner.offer([error.nearest])  # a search under an eased limit may have kept this one too
        bound = unlimited.bound(rates)
        error.nearest = replace(error.nearest, line=unlimited.line, lower_bound=bound)
        return error

    @cached_property
    def _unlimited(self) -> "Planner":
        return self.planner.variant(without_stock_limits(self.planner.line), self.planner.options)

    @cached_property
    def _adviser(self) -> conflicts.Adviser:
        def fits(line: Line, options: Options, policy: Policy) -> bool:
            return self._trial(line, options, policy, "full")[0]

        own = self.planner
        problem = part_weeks.as_searched(own.problems["full"])
        return conflicts.Adviser(own.line, own.options, problem, own.monitor, fits)

    def _trial(
        self, line: Line, options: Options, policy: Policy, rates: Rates
    ) -> tuple[bool, list[Plan]]:
        """The very search that the user would get with other limits."""
        if any(conflicts.off_the_wheel(line, options)):
            return False, []
        planner = self.planner.variant(line, options).for_policy(policy)
        plan = planner.any_plan(policy, rates)
        return plan is not None, [plan] if plan else planner.nearest(policy, rates)
