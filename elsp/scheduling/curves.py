"""A quantity that changes in straight lines between knots, such as a product's demand so far."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from elsp.solvers.arrays import Array

# An order leaves within this many hours, so that cumulative demand stays a continuous curve.
INSTANT = 1e-5
# Hours are rounded to so many decimals, so that one moment reached in two ways is one knot.
DECIMALS = 7


class Curve(NamedTuple):
    """A quantity that changes in straight lines between knots.

    `hours` never fall. Before the first and after the last, the curve is level.
    """

    hours: Array
    values: Array

    def at(self, hours: ArrayLike) -> Array:
        return np.asarray(np.interp(np.asarray(hours), self.hours, self.values))

    def plus(self, other: "Curve", sign: float = 1.0) -> "Curve":
        if not other.values.any():
            return self
        hours = merged([self.hours, other.hours])
        return Curve(hours, self.at(hours) + sign * other.at(hours))

    def level_from(self, hour: float) -> "Curve":
        hours = np.append(self.hours[self.hours < hour], hour)
        return Curve(hours, self.at(hours))

    def reaches(self, value: float) -> float:
        """The last hour at which a rising curve has not passed the value. It may be infinite."""
        return float(np.interp(value + 1e-9, self.values, self.hours, right=np.inf))

    def highest_so_far(self) -> "Curve":
        """It stays level wherever this curve falls, until that has risen as high again."""
        peaks = np.maximum.accumulate(self.values)
        regains = np.flatnonzero((self.values[:-1] < peaks[:-1]) & (self.values[1:] > peaks[:-1]))
        share = (peaks - self.values)[regains] / np.diff(self.values)[regains]
        hours = self.hours[regains] + share * np.diff(self.hours)[regains]
        places = regains + 1
        return Curve(np.insert(self.hours, places, hours), np.insert(peaks, places, peaks[regains]))

    def with_zeros(self) -> "Curve":
        """With a knot wherever it passes 0, so that its part above 0 is straight between knots."""
        before, after = self.values[:-1], self.values[1:]
        crossed = np.flatnonzero(before * after < 0)
        if not len(crossed):
            return self
        share = before[crossed] / (before[crossed] - after[crossed])
        hours = self.hours[crossed] + share * np.diff(self.hours)[crossed]
        places = crossed + 1
        return Curve(np.insert(self.hours, places, hours), np.insert(self.values, places, 0.0))


NOTHING = Curve(np.zeros(1), np.zeros(1))


def merged(hours: Iterable[ArrayLike]) -> Array:
    """All of these hours, in order and once each."""
    return np.unique(np.concatenate([np.asarray(each, float) for each in hours]).round(DECIMALS))


def steps(amounts: Mapping[float, float]) -> Curve:
    """The running total of amounts that each go at once, at an hour from 0 on."""
    if not amounts:
        return NOTHING
    when = np.array(sorted(amounts))
    hours = merged([[0.0], when, np.maximum(0.0, when - INSTANT)])
    totals = np.cumsum([0.0, *(amounts[hour] for hour in when.tolist())])
    return Curve(hours, totals[np.searchsorted(when, hours + INSTANT / 2)])
