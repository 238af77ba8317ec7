"""The linear system behind a sequence's timing, solved in the way that suits its size.

A run's cover spans every run up to its product's next. Each of those takes its gap (slack and the
next setup) and its load times its own cover. So covers = span(gaps + load · covers). `forward`
solves that for the covers, and `back` applies its transpose, for gradients. Arrays have a row for
each wheel.
"""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, gmres, splu

from elsp.solvers.arrays import Array

DENSE_RUNS = 160
_FACTORED_PRODUCTS = 600  # past this the factors fill in, and take seconds


class System(Protocol):
    def forward(self, gaps: Array) -> Array: ...

    def back(self, by_cover: Array) -> Array: ...


def covers_system(successor: Array, load: Array, real: Array, products: int) -> System:
    """A wheel of more than DENSE_RUNS must come alone."""
    if real.shape[1] <= DENSE_RUNS:
        return _Inverted(successor, load, real)
    return (_Factored if products <= _FACTORED_PRODUCTS else _Iterated)(successor[0], load[0])


def equations(successor: Array, load: Array) -> tuple[sparse.csr_array, sparse.csr_array]:
    """For one wheel: from times to gaps, and from times to covers.

    The times are the starts of every run but the first, which is at 0, and then the cycle.
    """
    runs = len(successor)
    times = sparse.eye_array(runs + 1, runs, k=-1, format="csr")

    def until(later: Array) -> sparse.csr_array:
        return times[later % runs] + times[(later >= runs) * runs] - times[:runs]

    covers = until(successor)
    return until(np.arange(1, runs + 1)) - sparse.diags_array(load) @ covers, covers


class _Inverted:
    def __init__(self, successor: Array, load: Array, real: Array) -> None:
        runs = np.arange(real.shape[1], dtype=np.int16)
        ends = successor.astype(np.int16)[:, :, None]
        count = real.sum(axis=1, dtype=np.int16)[:, None, None]
        spanned = ((runs >= runs[:, None]) & (runs < ends) & real[:, None]) | (runs < ends - count)
        matrix = spanned * -load[:, None]
        matrix[:, runs, runs] += 1
        self.response = np.linalg.solve(matrix, spanned)

    def forward(self, gaps: Array) -> Array:
        return (self.response @ gaps[:, :, None])[:, :, 0]

    def back(self, by_cover: Array) -> Array:
        return (by_cover[:, None] @ self.response)[:, 0]


class _Factored:
    def __init__(self, successor: Array, load: Array) -> None:
        to_gaps, self.to_covers = equations(successor, load)
        self.from_covers = self.to_covers.T
        # This ordering leaves half the fill-in of the default one.
        self.factors = splu(to_gaps.tocsc(), "MMD_AT_PLUS_A", 0.01, options={"SymmetricMode": True})

    def forward(self, gaps: Array) -> Array:
        return (self.to_covers @ self.factors.solve(gaps[0]))[None]

    def back(self, by_cover: Array) -> Array:
        return self.factors.solve(self.from_covers @ by_cover[0], trans="T")[None]


class _Iterated:
    """With no matrix: a span is the difference of two running totals."""

    def __init__(self, successor: Array, load: Array) -> None:
        self.load, self.runs = load, len(successor)
        self.ends, self.wraps = successor % self.runs, (successor >= self.runs).astype(float)

    def _span(self, lengths: Array) -> Array:
        totals = lengths.cumsum()
        starts = totals - lengths
        return starts[self.ends] - starts + self.wraps * totals[-1]

    def _spanning(self, values: Array) -> Array:
        """For each run, the sum over the covers that span it."""
        ending = np.bincount(self.ends, values, self.runs)
        return (values - ending).cumsum() + self.wraps @ values

    def _solve(self, apply: Callable[[Array], Array], wanted: Array, tolerance: float) -> Array:
        operator = LinearOperator((self.runs, self.runs), apply, dtype=float)
        return gmres(operator, wanted, rtol=tolerance, restart=100, maxiter=4)[0]

    def forward(self, gaps: Array) -> Array:
        lengths = self._solve(lambda x: x - self.load * self._span(x), gaps[0], 1e-11)
        return self._span(lengths)[None]

    def back(self, by_cover: Array) -> Array:
        wanted = self._spanning(by_cover[0])
        return self._solve(lambda x: x - self._spanning(self.load * x), wanted, 1e-9)[None]
