"""A wheel of a given length: the places in one turn of it, some of them occasional.

A slow mover whose smallest lot outlasts the wheel keeps a place that is used only every second,
fourth or eighth turn. The plan's cycle is then several turns, which are laid over each other here.
"""

from typing import NamedTuple

from elsp.analysis.plan.expected import share_of_turns
from elsp.model.plan import Plan

_NEARLY_ALWAYS = 0.9  # a turn that is used this often is not worth a mark


class WheelPlace(NamedTuple):
    """A product's place in one `period` of the wheel, from 0.

    `runs` are the positions in `Plan.runs` of the runs that use it. It is used every `turns` turns,
    first in `first_turn`, from 1.
    """

    period: int
    runs: tuple[int, ...]
    turns: int = 1
    first_turn: int = 1

    @property
    def occasional(self) -> bool:
        return self.turns > 1


def wheel_periods(plan: Plan) -> int:
    """The periods in one turn: the length that was asked for, or else the whole cycle.

    Only for a plan with periods.
    """
    assert plan.basic_period is not None
    return plan.wheel_length or round(plan.cycle_length / plan.basic_period)


def wheel_places(plan: Plan) -> list[WheelPlace]:
    """The places in one turn of the wheel, in their order.

    A cycle that is shorter than the wheel is repeated to fill it.
    """
    assert plan.basic_period is not None and plan.multipliers is not None
    length, cycle = wheel_periods(plan), round(plan.cycle_length / plan.basic_period)
    periods = plan.periods_of_runs()
    users: dict[tuple[int, str], list[int]] = {}
    for at, (run, period) in enumerate(zip(plan.runs, periods, strict=True)):
        for repeat in range(period, max(length, cycle), cycle):
            users.setdefault((repeat % length, run.product), []).append(at)
    places = [
        WheelPlace(
            period,
            tuple(runs),
            max(1, plan.multipliers[plan.line.index[name]] // length),
            periods[runs[0]] // length + 1,
        )
        for (period, name), runs in users.items()
    ]

    def when(place: WheelPlace) -> tuple[int, float]:
        first = place.runs[0]
        return place.period, plan.runs[first].start - periods[first] * (plan.basic_period or 0)

    return sorted(places, key=when)


def occasional_places(plan: Plan) -> dict[str, WheelPlace]:
    """The places that are used only in some turns, by product.

    There are none unless a length was asked for.
    """
    if not (plan.wheel_length and plan.basic_period):
        return {}
    return {plan.runs[p.runs[0]].product: p for p in wheel_places(plan) if p.occasional}


def skipped_turns(plan: Plan) -> dict[str, float]:
    """For each product that often needs no lot multiple at its turn: the share of its turns in
    which it is made. The schedule skips the others.
    """
    runs = plan.runs_by_product()
    shares = {
        p.name: sum(share_of_turns(p, run.quantity) for run in runs[p.name]) / len(runs[p.name])
        for p in plan.line.products
        if p.lot_multiple
    }
    return {name: share for name, share in shares.items() if share < _NEARLY_ALWAYS}


def wheel_loads(plan: Plan) -> list[float]:
    """How full each period of the wheel is, in its fullest turn. With no periods, the cycle."""
    loads = plan.period_loads()
    if not plan.basic_period:
        return loads
    length = wheel_periods(plan)
    return [max(loads[period % len(loads) :: length]) for period in range(length)]
