"""What all of the solvers' arithmetic shares."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
ROUNDING = 1e-9  # the relative error that is allowed where a limit is met exactly
