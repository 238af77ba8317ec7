"""Linear and integer programmes, solved by HiGHS in a way that Stop can reach."""

import time
from typing import Any, NamedTuple

import highspy
import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.monitor import Monitor

_ASK_EVERY = 0.2  # seconds between asking the watcher whether to stop
_STATUS = highspy.HighsModelStatus
# These are answers. Any other status but optimal means that HiGHS has failed.
_NO_SOLUTION = (
    _STATUS.kInfeasible,
    _STATUS.kUnboundedOrInfeasible,
    _STATUS.kInterrupt,
    _STATUS.kIterationLimit,
    _STATUS.kSolutionLimit,
)


class Solution(NamedTuple):
    """The values, the duals and the objective of a solved programme."""

    values: Array  # (columns,)
    duals: Array  # (rows,)
    objective: float


class Programme:
    """A minimisation that can grow between solves. Each solve starts from the last one's basis.

    `options` are those of HiGHS. A bound may be one number for all, and may be infinite.
    """

    def __init__(self, monitor: Monitor, **options: Any) -> None:
        self.monitor, self.highs = monitor, highspy.Highs()
        self._has_whole_columns = False
        for name, value in {"output_flag": False, "threads": 1, **options}.items():
            if self.highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
                raise ValueError(f"HiGHS has no option {name} = {value}")

    def add_columns(self, cost: Array, low: Any = 0, high: Any = np.inf, *terms: Any) -> Array:
        """Their numbers. A term is (new column, from 0; existing row; coefficient), as arrays."""
        first, count = self.highs.getNumCol(), len(cost)
        self.highs.addCols(count, cost, *_bounds(count, low, high), *_packed(count, terms))
        return np.arange(first, first + count)

    def add_rows(self, count: int, low: Any, high: Any, *terms: Any) -> Array:
        """Their numbers. A term is (new row, from 0; existing column; coefficient), as arrays."""
        first = self.highs.getNumRow()
        self.highs.addRows(count, *_bounds(count, low, high), *_packed(count, terms))
        return np.arange(first, first + count)

    def make_whole(self, columns: Array) -> None:
        whole = np.full(len(columns), highspy.HighsVarType.kInteger)
        self.highs.changeColsIntegrality(len(columns), columns.astype(np.int32), whole)
        self._has_whole_columns = True

    def solve(self) -> Solution | None:
        """The optimum. None if there is none, the search is stopped, or HiGHS fails."""
        if self.monitor.stopped:
            return None
        self._run()
        if self.highs.getModelStatus() == _STATUS.kUnknown and not self._has_whole_columns:
            self._retry_by_interior_points()
        status = self.highs.getModelStatus()
        if status != _STATUS.kOptimal:
            if status not in _NO_SOLUTION:
                self.monitor.mishaps.append(f"HiGHS: {self.highs.modelStatusToString(status)}")
            return None
        found = self.highs.getSolution()
        objective = self.highs.getInfo().objective_function_value
        return Solution(np.array(found.col_value), np.array(found.row_dual), objective)

    def _retry_by_interior_points(self) -> None:
        """The simplex method can lose its way on a programme that just fails to fit.

        This method is for one solve only, since in HiGHS 1.11 it ignores whole-number columns.
        """
        usual = self.highs.getOptions().solver
        self.highs.clearSolver()
        self.highs.setOptionValue("solver", "ipm")
        self._run()
        self.highs.setOptionValue("solver", usual)

    def _run(self) -> None:
        ask_at = time.monotonic() + _ASK_EVERY

        def check(event: Any) -> None:
            nonlocal ask_at
            if time.monotonic() >= ask_at:
                ask_at = time.monotonic() + _ASK_EVERY
                if self.monitor.still_busy():
                    event.interrupt()

        hooks = self.highs.cbSimplexInterrupt, self.highs.cbIpmInterrupt, self.highs.cbMipInterrupt
        for hook in hooks:
            hook.subscribe(check)
        # HiGHS keeps a pool of threads for each thread that calls it, and refuses to run with
        # another number of them. So neither the caller's pool is kept for us, nor ours for them.
        highspy.Highs.resetGlobalScheduler(True)
        try:
            self.highs.run()
        finally:
            highspy.Highs.resetGlobalScheduler(True)
            for hook in hooks:
                hook.unsubscribe(check)


def _bounds(count: int, low: Any, high: Any) -> tuple[Array, Array]:
    return np.full(count, low, dtype=float), np.full(count, high, dtype=float)


def _packed(count: int, terms: tuple[Any, ...]) -> tuple[int, Array, Array, Array]:
    """Terms in the compressed form that HiGHS takes, with those for the same cell added up."""
    parts = [np.stack(np.broadcast_arrays(*term)).reshape(3, -1) for term in terms]
    new, existing, value = np.hstack([np.zeros((3, 0)), *parts])
    width = int(existing.max(initial=0)) + 1
    cells, cell = np.unique(new.astype(int) * width + existing.astype(int), return_inverse=True)
    starts = np.searchsorted(cells // width, np.arange(count)).astype(np.int32)
    return len(cells), starts, (cells % width).astype(np.int32), np.bincount(cell, value)
