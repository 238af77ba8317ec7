"""What each length of wheel costs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from elsp.analysis.plan.variants import VariantSearch
from elsp.model.search import Watcher
from elsp.work.study import Inputs, Result

# In periods, and None for any length. Each batch comes after the lengths that divide its own,
# since a wheel of two periods is also one of four.
_BATCHES: tuple[tuple[int | None, ...], ...] = ((1,), (2, 3), (4, 6), (8, 12), (None,))
LENGTHS = tuple(length for batch in _BATCHES for length in batch)


@dataclass(frozen=True)
class WheelOfLength:
    """The best wheel that was found for one length.

    The result's inputs have this length typed in. There is no result if nothing fits.
    """

    periods: int | None
    result: Result | None


def with_length(inputs: Inputs, periods: int | None) -> Inputs:
    """The inputs with this wheel length typed in, or with none."""
    return replace(inputs, plant=replace(inputs.plant, wheel_length=str(periods or "")))


def wheel_lengths(inputs: Inputs, watcher: Watcher | None = None) -> Iterator[WheelOfLength]:
    """Search a wheel for each of LENGTHS, and give each as it is found."""
    search = VariantSearch(watcher)
    for lengths in _BATCHES:
        for at, result in search.batch([with_length(inputs, length) for length in lengths]):
            yield WheelOfLength(lengths[at], result)
