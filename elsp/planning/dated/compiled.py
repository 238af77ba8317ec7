"""Compiling the engine's inner loops with numba."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}
_HERE = Path(__file__).parent
_SOURCES = b"".join(
    (_HERE / f"{n}.py").read_bytes() for n in ("timing", "moves", "annealing", "facts")
)
_FOLDER = _HERE / "__pycache__" / hashlib.sha256(_SOURCES).hexdigest()[:12]


def inlined(function: Function) -> Function:
    register_jitable(**_OPTIONS)(function)
    return function


def kernel(function: Function) -> Function:
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(_FOLDER)
    try:
        return cast("Function", numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = usual


def is_compiled(main_kernel: Any) -> bool:
    return bool(main_kernel.signatures) or any(_FOLDER.rglob("*.anneal-*.nbc"))


@inlined
def pick(count: int) -> int:
    return int(np.random.random() * count)
