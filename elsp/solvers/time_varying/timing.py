"""The start times that follow from a sequence's slack, and the way back for gradients.

A lot lasts until its product's next start, so with ρ its load and g the gap after it (slack and
changeover), start[j + 1] = start[j] + ρ·cover[j] + g. Added up, that gives the cycle Σg/(1 − Σρ).
The starts are found by Gauss-Seidel sweeps, each of which takes time in proportion to the runs.
Their one slow error is a stretch of the whole cycle, which is known, and is taken out each time.
"""

from elsp.solvers.arrays import Array
from elsp.solvers.kernels import inlined, kernel


@kernel
def find_starts(runs: Array, cycle: float, tolerance: float, sweeps: int) -> bool:
    """Improve `start`, and set `cover`. False if a sweep still moved one by over `tolerance`."""
    moved = 0.0
    for _ in range(sweeps):
        start, moved = cycle, 0.0
        for number in range(len(runs) - 1, -1, -1):
            run = runs[number]
            start -= run.slack + run.changeover
            if run.next == number:
                start -= run.load * cycle
            else:
                again = runs[run.next].start + (cycle if run.next < number else 0.0)
                start = (start - run.load * again) * (1 / (1 - run.load))
            moved, run.start = max(moved, abs(start - run.start)), start
        stretch = cycle / (cycle - start)
        for run in runs:
            run.start = (run.start - start) * stretch
        if moved <= tolerance:
            break
    for number in range(len(runs)):
        run = runs[number]
        run.cover = runs[run.next].start + (cycle if run.next <= number else 0.0) - run.start
    return moved <= tolerance


@inlined
def carry_back(runs: Array, cycle: float, tolerance: float, sweeps: int) -> None:
    """Improve `by_gap` from `by_cover`: the transposed system, swept the other way.

    That fixes it up to a constant. The covers are linear in the gaps, so Σ by_gap·gap must equal
    Σ by_cover·cover, which gives the constant. `tolerance` is a share of the mean `by_cover`.
    """
    through_covers = size = 0.0
    for run in runs:
        through_covers, size = through_covers + run.by_cover * run.cover, size + abs(run.by_cover)
    for _ in range(sweeps):
        first = value = runs[-1].by_gap
        moved = 0.0
        for number in range(len(runs)):
            run = runs[number]
            if run.previous != number:
                earlier = runs[run.previous]
                pull = run.by_cover - earlier.by_cover - run.load * earlier.by_gap
                value = (value + pull) * (1 / (1 - run.load))
            moved, run.by_gap = max(moved, abs(value - run.by_gap)), value
        drift = (value - first) / cycle
        for number in range(len(runs)):
            runs[number].by_gap -= drift * (
                runs[number + 1].start if number + 1 < len(runs) else cycle
            )
        if moved <= tolerance * size / len(runs):
            break
    through_gaps = gaps = 0.0
    for run in runs:
        gap = run.slack + run.changeover
        through_gaps, gaps = through_gaps + run.by_gap * gap, gaps + gap
    for run in runs:
        run.by_gap += (through_covers - through_gaps) / gaps
