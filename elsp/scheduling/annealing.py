"""Simulated annealing on an order of lots. A move is timed only as far as its effects reach."""

import math

import numpy as np

from elsp.scheduling import moves
from elsp.scheduling.objective import HARM_PRICE, judge
from elsp.scheduling.search_data import HAIR, Records, SearchData
from elsp.scheduling.timing import look_back
from elsp.solvers.arrays import Array
from elsp.solvers.kernels import inlined, kernel, pick

# The places in `state`, which carries a search from one call to the next.
COUNT, BEST_COUNT, BEST_VALUE, LOW, HIGH, WORK = range(6)
# A move takes about as long as timing so many lots, before any is timed.
_MOVE_WORK = 8


@inlined
def _copy(source: Records, first: int, end: int, target: Records, shift: int) -> None:
    for step in range(end - first):
        k = end - 1 - step if shift > 0 else first + step
        target[k + shift] = source[k]


@inlined
def _culprit(lots: Records, low: int, high: int, first: int, harmed: bool) -> int:
    """Any lot, or as often one that is late, or one that is made before a late one."""
    k = low + pick(high - low)
    if harmed and moves.chance(0.5):
        for late in range(k, min(high, k + 64)):
            if lots[late].harm > 0:
                k = late if moves.chance(0.5) else max(first, late + 1 - moves.spread(late + 2))
                break
    if lots[k].firm:  # it cannot change, but the product's next lot may come to its aid
        k = moves.neighbour(lots, k, lots[k].product, len(lots))
    return k


@inlined
def _look_back(
    data: SearchData, lots: Records, trial: Records, begin: int, end: int, at: int
) -> int:
    """Pass back over the trial, and on until nothing changes. Gives the first lot that has."""
    k, first = at - 1, int(data.terms[0].first)
    if end < len(lots):
        trial[at] = lots[end]
    while k >= first - 1:
        if k < begin:
            trial[k] = lots[k]
        lot, old = trial[k], lots[min(k, len(lots) - 1)]
        look_back(data, lot, trial[min(k + 1, len(trial) - 1)], k == at - 1 and end == len(lots))
        if k < begin and (
            abs(lot.latest - old.latest) + abs(lot.target - old.target) < HAIR / 100
            and abs(lot.last_chance - old.last_chance) < HAIR
            and (
                not data.terms[0].clean_time
                or (lot.to_run == old.to_run and lot.to_run_limit == old.to_run_limit)
            )
        ):
            break
        k -= 1
    return max(k, first)


@inlined
def _leave_the_same(lot: Records, old: Records) -> bool:
    """Whether the lots that follow these two find the line in the same state."""
    return bool(
        abs(lot.end - old.end) + abs(lot.running - old.running) < HAIR / 100
        and lot.running_limit == old.running_limit
        and lot.last_turn == old.last_turn
        and lot.last_booked == old.last_booked
    )


@kernel
def anneal(
    data: SearchData,
    orders: Records,
    state: Array,
    steps: int,
    most_work: float,
    temperature: float,
    harm_price: float,
) -> None:
    """Take so many steps at one temperature, on the lots from the place LOW up to HIGH.

    `orders` has the present lots, which are evaluated, the best so far, and room for a trial. The
    temperature and the price of harm are in money.
    """
    np.random.seed(int(state[WORK]) % 2**31)
    every, best, trial = orders[0], orders[1], orders[2]
    count, low, high = int(state[COUNT]), int(state[LOW]), int(state[HIGH])
    work, next_look, harmed = 0, 0, False
    for step in range(steps + 1):
        lots, is_over = every[:count], step == steps or work > most_work
        if is_over or work >= next_look:
            cost, harm, next_look = 0.0, 0.0, work + 16 * count
            for k in range(1, count):
                cost, harm = cost + lots[k].cost, harm + lots[k].harm
            value, harmed = cost + HARM_PRICE * data.terms[0].unit * harm, harm > 0
            if value < state[BEST_VALUE]:
                state[BEST_VALUE], state[BEST_COUNT] = value, count
                _copy(lots, 0, count, best, 0)
        if is_over or high <= low:
            break
        work += _MOVE_WORK
        k = _culprit(lots, low, high, int(data.terms[0].first), harmed)
        if k == moves.NONE:
            continue
        begin, end, at = moves.propose(data, lots, trial, k, (low, high))
        if not end:
            continue
        shift, allowance = at - end, -temperature * math.log(1 - np.random.random())
        begin = _look_back(data, lots, trial, begin, end, at)
        trial[begin - 1] = lots[begin - 1]
        worse, k = 0.0, begin
        for old in range(begin, end):
            worse -= lots[old].cost + harm_price * lots[old].harm
        while k < count + shift:
            if k > at:
                trial[k] = lots[k - shift]
            lot = trial[k]
            judge(data, trial[k - 1], lot)
            worse += lot.cost + harm_price * lot.harm
            k += 1
            if k > at:
                was = lots[k - 1 - shift]
                worse -= was.cost + harm_price * was.harm
                # Lots that are put back further can only be worse off.
                if _leave_the_same(lot, was) or (worse > allowance and lot.harm > was.harm):
                    break
        work += k - begin
        if worse <= allowance:
            if shift:
                _copy(every, k - shift, count, every, shift)
            _copy(trial, begin, k, every, 0)
            count, high = count + shift, min(count + shift, high + shift)
    state[COUNT], state[HIGH] = count, high
    state[WORK] += work
