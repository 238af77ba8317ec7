"""Where compiled kernels are kept between one start of elsp and the next.

numba's own cache does not notice a change in a file that a kernel calls, makes paths too long for
Windows, and raises when a file is damaged or cannot be written. This one takes its place. It keeps
one short-named file for each kernel, and any trouble with a file only means compiling again.

numba has no public way to do that. So this file and `kernels` use what it does not promise: a
dispatcher's `_cache`, a CompileResult with its `_reduce` and `_rebuild`, and the option `_nrt`.
That is why requirements.txt caps numba at the newest release that is tested.
"""

import contextlib
import hashlib
import os
import pickle
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.compiler import CompileResult
from platformdirs import user_cache_dir

_ROOT = Path(__file__).parents[2]
_BESIDE_THE_CODE = Path(__file__).parent / "__pycache__"
_IMPORT = re.compile(r"^ *from (elsp[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def folders() -> Iterator[Path]:
    """The places to keep kernels in, the most wanted first."""
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR)
    else:
        yield _BESIDE_THE_CODE
    yield Path(user_cache_dir("elsp", appauthor=False))
    with contextlib.suppress(OSError):
        yield _own_temporary_folder()


def _own_temporary_folder() -> Path:
    """Kernels are code, so a folder that another user could write to is refused."""
    if sys.platform == "win32":  # where each user has a temporary folder of their own
        return Path(tempfile.gettempdir(), "elsp")
    folder = Path(tempfile.gettempdir(), f"elsp-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if status.st_uid != os.getuid() or status.st_mode & 0o022:
        raise PermissionError(folder)
    return folder


def sources(module: str) -> dict[str, str]:
    """The text of this module and of all of elsp that it imports, directly or not, by name."""
    found: dict[str, str] = {}
    waiting = [module]
    while waiting:
        if (name := waiting.pop()) not in found and (text := _source(name)) is not None:
            found[name] = text
            for package, names in _IMPORT.findall(text):
                parts = [f"{package}.{part}" for part in re.findall(r"\w+", names)]
                waiting += [part if _source(part) is not None else package for part in parts]
    return found


@cache
def _source(module: str) -> str | None:
    """None if this is not the name of a module."""
    path = _ROOT.joinpath(*module.split("."))
    for file in (path / "__init__.py", path.with_suffix(".py")):
        if module.islower() and file.is_file():  # Windows would find task.py for the class Task
            return file.read_text(encoding="utf-8")
    return None


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:10]


class KernelCache:
    """Keeps one kernel on disk. numba calls `load_overload` and `save_overload`.

    A file's name is three digests: of the kernel's name, its sources, and what it is run on.
    """

    cache_path = None  # numba's statistics ask for it

    def __init__(self, function: Callable[..., Any]) -> None:
        module = function.__module__
        self._kernel = _digest(module, function.__name__, sys.version, numba.__version__)
        self._version = f"{self._kernel}-{_digest(sorted(sources(module).items()))}"

    def _name(self, types: Any, codegen: Any) -> str:
        return f"{self._version}-{_digest(str(types), codegen.magic_tuple())}.nbc"

    def is_kept(self) -> bool:
        kept = (path for folder in folders() for path in _matching(folder, self._version))
        return any(_read(path) for path in kept)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        for folder in folders():
            if data := _read(folder / self._name(sig, target_context.codegen())):
                return CompileResult._rebuild(target_context, *pickle.loads(data))
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if cres.library.has_dynamic_globals:  # addresses that hold in this process only
            return
        data = pickle.dumps(cres._reduce())
        for folder in folders():
            with contextlib.suppress(OSError):
                _write(folder / self._name(sig, cres.codegen), data)
                break
        # Only this install uses the folder beside its code, so older versions there are dead.
        for path in _matching(_BESIDE_THE_CODE, self._kernel):
            if not path.name.startswith(self._version):
                with contextlib.suppress(OSError):
                    path.unlink()


def _matching(folder: Path, beginning: str) -> list[Path]:
    try:
        return list(folder.glob(f"{beginning}-*.nbc"))
    except OSError:
        return []


def _read(path: Path) -> bytes | None:
    """None if the file is missing or damaged."""
    try:
        content = path.read_bytes()
    except OSError:
        return None
    checksum, data = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
    return data if hashlib.sha256(data).digest() == checksum else None


def _write(path: Path, data: bytes) -> None:
    """Beside it first, so that another process never reads half a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_suffix(f".{os.getpid()}")
    try:
        unfinished.write_bytes(hashlib.sha256(data).digest() + data)
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
