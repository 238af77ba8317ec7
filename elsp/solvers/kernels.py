"""Compiling the searches' inner loops with numba, and the problem in the form that they take."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

from elsp.model import turns
from elsp.solvers import changeovers, costs, limits, stock
from elsp.solvers.arrays import Array
from elsp.solvers.compiled_cache import KernelCache
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem

Function = TypeVar("Function", bound=Callable[..., Any])
_KERNELS: list[Any] = []
# Kernels are handed all their arrays and make none. So numba's runtime can be left out (`_nrt`),
# whose counting of references would take most of the time of a call.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}
# The kernels call the same formulas as the rest of the solvers.
_FORMULAS: tuple[Callable[..., Any], ...] = (
    costs.stock_cost,
    costs.two_speed_stock_cost,
    costs.two_speed_lead,
    costs.two_speed_extra,
    costs.holding_slope,
    costs.slowing_gain,
    costs.safety_cost,
    changeovers.between,
    changeovers.price_between,
    limits.cover_misfit,
    limits.longest_beyond_wheel,
    stock.stock_misfit,
    turns.further_runs,
    turns.cleans_due,
    stock.peak_cycle_stock,
)


def inlined(function: Function) -> Function:
    """A part of kernels, compiled into those that call it. Elsewhere it is plain Python."""
    # Left to itself the compiler makes real calls, and each copies all of the Figures.
    register_jitable(forceinline=True, **_OPTIONS)(function)
    return function


for _formula in _FORMULAS:
    inlined(_formula)


def kernel(function: Function) -> Function:
    """Compile at first use, and keep the result. Dividing by 0 gives infinity, as in numpy."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        compiled._cache = KernelCache(function)
        _KERNELS.append(compiled)
    return cast("Function", compiled)


def is_compiled(main_kernel: Any) -> bool:
    """Whether this kernel can be used with no wait for the compiler."""
    return bool(numba.config.DISABLE_JIT or main_kernel.signatures or main_kernel._cache.is_kept())


def all_compiled(package: str) -> bool:
    """Whether every kernel that has been imported from this package is compiled."""
    return all(is_compiled(each) for each in _KERNELS if each.__module__.startswith(package))


def announce(monitor: Monitor, main_kernel: Any) -> bool:
    """Say so if this kernel has still to be compiled. True if the search is to stop."""
    if not monitor.stopped and not is_compiled(main_kernel):
        monitor.report_compiling()
    return monitor.stopped


class Figures(NamedTuple):
    """A Problem for kernels. `products` is (products,) records.

    `period` and `wheel_length` are 0 unless given.
    `safety_floor` is for all products. `sized_safety` says that a service level may add to it.
    `max_value` and `max_pallets` are the `most` of the two limits on stock, whose arrays are in
    `products` as `value_weight`, `pallet_weight` and so on. With `clean_periods`, the first run of
    a period has the product's `fresh_time` and `fresh_cost` in place of a changeover.
    """

    products: Array
    change_time: Array
    change_cost: Array
    running_cost: float
    max_load: float
    period: float
    spare: float
    slows: bool
    safety_floor: float
    sized_safety: bool
    max_value: float
    max_pallets: float
    wheel_length: int
    largest_multiplier: int
    clean_periods: bool
    clean_cost: float
    two_speeds: bool

    @classmethod
    def of(cls, problem: Problem) -> "Figures":
        allowed = problem.limits
        columns = {
            name: getattr(problem, name)
            for name in ("load", "weight", "slope", "setup_time", "setup_cost")
        }
        columns |= {"safety_floor": problem.safety_floor, "safety_factor": problem.safety_factor}
        columns |= {name: getattr(allowed, name) for name in ("shortest", "longest", "room")}
        lots, fresh = problem.largest_lots, problem.setups.after_clean or problem.setups
        columns |= {"largest_cover": lots.cover, "lot_step": lots.step, "again_cost": lots.cost}
        columns |= {"fresh_time": fresh.least_time, "fresh_cost": fresh.least_cost}
        columns |= {"wear": problem.cleans.wear, "counts_from": problem.cleans.counts_from}
        for kind, limit in (("value", allowed.value), ("pallet", allowed.pallets)):
            columns |= {f"{kind}_{x}": getattr(limit, x) for x in ("weight", "floor", "factor")}
        pins = ("lowest_multiplier", "highest_multiplier", "first_period")
        fields = [(name, "f8") for name in columns] + [(name, "i8") for name in pins]
        products = np.zeros(problem.size, dtype=fields)
        for name, values in (columns | {name: getattr(allowed, name) for name in pins}).items():
            products[name] = values
        return cls(
            products,
            problem.setups.time,
            problem.setups.cost,
            problem.running_cost,
            float(allowed.max_load),
            float(allowed.period or 0),
            problem.spare,
            problem.slows,
            float(problem.safety_floor.sum()),
            bool(problem.safety_factor.any()),
            float(allowed.value.most),
            float(allowed.pallets.most),
            allowed.wheel_length or 0,
            allowed.largest_multiplier,
            problem.setups.after_clean is not None,
            float(problem.cleans.cost),
            problem.two_speeds,
        )


@inlined
def further_runs_cost(product: Any, cover: float) -> float:
    """`Problem.further_runs_cost`, for one record of `Figures.products`."""
    if cover <= product.largest_cover:
        return 0.0
    return (
        product.again_cost
        * turns.further_runs(cover, product.largest_cover, product.lot_step)
        / cover
    )


def new_seed(rng: np.random.Generator) -> int:
    """A kernel draws from numba's own generator, which it seeds with this."""
    return int(rng.integers(2**32))


@inlined
def pick(count: int) -> int:
    """In a kernel: a random whole number from 0 to count − 1."""
    return int(np.random.random() * count)
