"""How the parts of the schedule's kernels are compiled."""

from numba.extending import register_jitable

from elsp.solvers.kernels import _OPTIONS, Function


def inlined(function: Function) -> Function:
    """A part of kernels that is never left as a call.

    Handing on the search's many arrays would take longer than most of these parts do.
    """
    register_jitable(forceinline=True, **_OPTIONS)(function)
    return function
