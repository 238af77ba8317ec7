"""One round of simulated annealing over the slots and the length of the period.

A period may be overfilled at a fine. The fine starts low, so that long runs can pass each other,
and rises until the periods fit. While it is low, line time has a price, which keeps the cycle as
a whole from overfilling.
"""

import math
from typing import NamedTuple

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.kernels import Figures, inlined, kernel, pick
from elsp.solvers.limits import cover_misfit
from elsp.solvers.staggered.packed.periods import (
    Periods,
    book,
    book_all,
    fitting_periods,
    idle_share,
    merit_at,
    own_cost,
    saving,
)
from elsp.solvers.staggered.slots import (
    UNEVEN_SHARE,
    Divisors,
    assign,
    copy_slots,
    longest_cover,
    nearby_level,
)

_LEAST_SWEEP = 40  # moves between two tries at the period, on a short table
_PERIOD_STEP = 0.1  # the widest change of period that is tried, as a share
_CHECK_SHARE = 0.1  # the packing is priced each time that this share of the products has moved
_SINGLE, _PAIR = 0.45, 0.85  # a move takes one product below the first draw, two below the second
_MOST_MOVED = 3
# A lot outside its limits is fined as if it were this much further out. A free period can mend a
# small misfit, and a given one cannot.
_MISFIT_FREE, _MISFIT_GIVEN = 0.002, 1.0


class PackingCooling(NamedTuple):
    """How one round of annealing cools.

    Heat and fine go from their first to their last value. `scale` is a typical cost.
    """

    moves: int
    first_heat: float
    last_heat: float
    first_fine: float
    last_fine: float
    time_price: float
    scale: float


class Chain(NamedTuple):
    """Room to work in: three sets of slots, the products being moved, and two (periods,) arrays."""

    slots: Array
    trial: Array
    best: Array
    moved: Array
    energies: Array
    new_energies: Array

    @classmethod
    def of(cls, slots: Array, periods: Periods) -> "Chain":
        moved, energies = np.zeros(_MOST_MOVED, dtype=np.int64), np.zeros(len(periods.load))
        return cls(slots.copy(), slots.copy(), slots.copy(), moved, energies, energies.copy())


class _Charges(NamedTuple):
    period: float
    fine: float
    time_price: float
    evenness: float


@inlined
def _product_energy(figures: Figures, slots: Array, place: int, charges: _Charges) -> float:
    product, cover = figures.products[place], charges.period * slots[place].multiplier
    energy = own_cost(figures, place, cover)
    longest = longest_cover(figures, place, slots[place].multiplier)
    if not product.shortest <= cover <= longest:
        misfit = cover_misfit(cover, product.shortest, longest)
        if misfit:
            energy += charges.fine * (misfit + (_MISFIT_GIVEN if figures.period else _MISFIT_FREE))
    return energy


@inlined
def _period_energy(figures: Figures, periods: Periods, number: int, charges: _Charges) -> float:
    idle = idle_share(figures, periods, number, charges.period)
    energy = (charges.evenness * idle - charges.time_price) * idle - charges.fine * min(idle, 0.0)
    if figures.slows and idle > 0:
        energy -= saving(figures, periods, number, charges.period, idle)
    return energy / len(periods.load)


@inlined
def _energy(
    figures: Figures, periods: Periods, slots: Array, charges: _Charges, by_period: Array
) -> float:
    total = 0.0
    for number in range(len(by_period)):
        by_period[number] = _period_energy(figures, periods, number, charges)
        periods.changed[number] = False
        total += by_period[number]
    for place in range(len(slots)):
        total += _product_energy(figures, slots, place, charges)
    return total


@inlined
def propose(figures: Figures, divisors: Divisors, slots: Array, trial: Array, moved: Array) -> int:
    """Change `trial`, list the products in `moved`, and return how many they are.

    One product goes to another slot; or two trade periods; or two trade with a third.
    """
    draw, size = np.random.random(), len(slots)
    count = min(size, 1 if draw < _SINGLE else 2 if draw < _PAIR else _MOST_MOVED)
    for turn in range(count):
        moved[turn] = pick(size)
        while turn and (moved[turn] == moved[0] or moved[turn] == moved[turn - 1]):
            moved[turn] = pick(size)
    for turn in range(count):
        place, other = moved[turn], slots[moved[1 if count > 1 and not turn else 0]]
        level, first = divisors.level[slots[place].multiplier], pick(len(divisors.level) - 1)
        if count == 1 or not pick(3):
            level = nearby_level(level)
        if count > 1:
            first = other.first + first * other.multiplier
        assign(figures, divisors, trial, place, level, first)
    return count


@kernel
def anneal(
    figures: Figures,
    periods: Periods,
    chain: Chain,
    period: float,
    cooling: PackingCooling,
    seed: int,
) -> float:
    """Run one round of annealing on the slots and the period.

    Leave in `chain.best` the best slots that fitted, or else the last. Returns the period.
    """
    np.random.seed(seed)
    slots, trial, best, moved, energies, new_energies = chain
    size, count = len(slots), len(periods.load)
    best_merit, unchecked = math.inf, size
    sweep = max(size, _LEAST_SWEEP)
    sweeps = max(2, cooling.moves // sweep)
    book_all(figures, periods, slots)
    for number in range(sweeps):
        progress = number / (sweeps - 1)
        heat = cooling.first_heat * (cooling.last_heat / cooling.first_heat) ** progress
        fine = cooling.first_fine * (cooling.last_fine / cooling.first_fine) ** progress
        price, evenness = max(cooling.time_price - fine / 2, 0.0), UNEVEN_SHARE * cooling.scale
        charges = _Charges(period, fine, price, evenness)
        energy = _energy(figures, periods, slots, charges, energies)
        if not figures.period:
            step = _PERIOD_STEP * (2 * np.random.random() - 1) ** 3
            longer = _Charges(period * math.exp(step), fine, price, evenness)
            rise = _energy(figures, periods, slots, longer, new_energies) - energy
            if rise < heat * np.random.exponential():
                period, charges = longer.period, longer
                energies, new_energies = new_energies, energies

        for _ in range(sweep):
            if unchecked >= _CHECK_SHARE * size:
                low, high = fitting_periods(figures, periods, slots)
                unchecked = 0
                if low < math.inf:
                    merit = merit_at(figures, periods, slots, min(max(period, low), high))
                    if merit < best_merit:
                        best_merit = merit
                        copy_slots(slots, best)

            moving = propose(figures, periods.divisors, slots, trial, moved)
            rise, differs = 0.0, False
            for turn in range(moving):
                old, new = slots[moved[turn]], trial[moved[turn]]
                differs |= old.multiplier != new.multiplier or old.first != new.first
            if not differs:
                continue
            for turn in range(moving):
                place = moved[turn]
                if trial[place].multiplier != slots[place].multiplier:
                    rise += _product_energy(figures, trial, place, charges)
                    rise -= _product_energy(figures, slots, place, charges)
                    # Larger multipliers have more slots, and would win by their number alone.
                    rise += heat * math.log(trial[place].multiplier / slots[place].multiplier) / 2
                book(figures, periods, slots, place, -1.0)
                book(figures, periods, trial, place, 1.0)
            for p in range(count):
                new_energies[p] = energies[p]
                if periods.changed[p]:
                    new_energies[p] = _period_energy(figures, periods, p, charges)
                    rise += new_energies[p] - energies[p]
            accepted = rise <= 0 or rise < heat * np.random.exponential()
            for turn in range(moving):
                place = moved[turn]
                if accepted:
                    slots[place] = trial[place]
                else:
                    book(figures, periods, trial, place, -1.0)
                    book(figures, periods, slots, place, 1.0)
                    trial[place] = slots[place]
            for p in range(count):
                periods.changed[p] = False
                energies[p] = new_energies[p] if accepted else energies[p]
            unchecked += accepted
    if best_merit == math.inf:
        copy_slots(slots, best)
    return period
