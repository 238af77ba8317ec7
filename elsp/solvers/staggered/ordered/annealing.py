"""One round of simulated annealing over the order and the slots together."""

import math
from typing import NamedTuple

import numpy as np

from elsp.solvers.kernels import Figures, inlined, kernel
from elsp.solvers.staggered.ordered.moves import Guide, propose
from elsp.solvers.staggered.ordered.pricing import price
from elsp.solvers.staggered.ordered.timetable import Draft, Timetable
from elsp.solvers.staggered.slots import copy_slots

_WORK_PER_MOVE = 60  # drawing a move takes about as long as going over this many runs
_STAGES = 50  # of a round, each with its own heat and fine


class OrderedCooling(NamedTuple):
    """How one round of annealing cools.

    Heats are shares of the cost. The fine rises over the first `lenient` share of the work.
    """

    work: int
    first_heat: float
    last_heat: float
    first_fine: float = 1.0
    last_fine: float = 1.0
    lenient: float = 0.0


@inlined
def _copy_draft(source: Draft, target: Draft) -> None:
    copy_slots(source.slots, target.slots)
    for place in range(len(source.order)):
        target.order[place], target.eager[place] = source.order[place], source.eager[place]
    target.stretch[0] = source.stretch[0]


@inlined
def _same(one: Draft, other: Draft) -> bool:
    for place in range(len(one.order)):
        slot, its = one.slots[place], other.slots[place]
        if slot.first != its.first or slot.multiplier != its.multiplier:
            return False
        if one.order[place] != other.order[place] or one.eager[place] != other.eager[place]:
            return False
    return one.stretch[0] == other.stretch[0]


@kernel
def anneal(
    figures: Figures,
    guide: Guide,
    drafts: tuple[Draft, Draft, Draft],
    table: Timetable,
    cooling: OrderedCooling,
    seed: int,
) -> None:
    """Run one round of annealing on the order and the slots.

    From three copies of the start. Leaves in the first the best since the fine was dropped.

    What fits while the fine is low does not count, or the start would seldom be left for good.
    """
    np.random.seed(seed)
    draft, trial, best = drafts
    best_energy, best_fits, spent, period = math.inf, False, 0, 1.0
    for stage in range(_STAGES):
        progress = stage / (_STAGES - 1)
        heat = cooling.first_heat * (cooling.last_heat / cooling.first_heat) ** progress
        fine = 0.0
        if progress < cooling.lenient:
            rise = (cooling.last_fine / cooling.first_fine) ** (progress / cooling.lenient)
            fine = cooling.first_fine * rise
        energy, fresh = math.inf, True
        while spent * _STAGES < cooling.work * (stage + 1) or fresh:
            spent += _WORK_PER_MOVE
            _copy_draft(draft, trial)
            if not fresh:  # a stage begins by pricing the draft itself at its fine
                propose(figures, guide, draft, trial, period)
                if _same(draft, trial):
                    continue
            to_beat = energy * (1 + heat * np.random.exponential())
            found, fresh = price(figures, trial, table, to_beat, fine), False
            spent += found.work
            better = found.merit < best_energy if found.fits == best_fits else found.fits
            if better and not fine:
                best_energy, best_fits = found.merit, found.fits
                _copy_draft(trial, best)
            if found.merit <= to_beat:
                energy, period = found.merit, found.period if found.merit < math.inf else period
                _copy_draft(trial, draft)
    if best_energy < math.inf:
        _copy_draft(best, draft)
