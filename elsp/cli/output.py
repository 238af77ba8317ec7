"""Everything that a command prints or writes. A failure to do so is a message, like any other."""

import errno
import io
import os
import secrets
import shutil
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.model.search import Progress, Watcher
from elsp.reports.rows import printable
from elsp.reports.waiting import COMPILING

_WAS_READ = "is the file that was read"
# The options that name files to read, in any command.
_READ = (
    "files",
    "changeovers",
    "changeover_costs",
    "speeds",
    "stock",
    "forecast",
    "orders",
)


def _print(text: str, stream: TextIO) -> None:
    try:
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives a file or a pipe a code page that cannot hold every name.
            as_it_is = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=stream.encoding if as_it_is else "utf-8", errors="replace")
        print(printable(text), file=stream, flush=True)
    except OSError:
        with suppress(OSError):  # or Python would try the same write again as it exits
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise


def tell(message: str) -> None:
    """Print to standard error. If that cannot be written, there is nowhere left to say so."""
    if sys.stderr:
        with suppress(OSError):
            _print(message, sys.stderr)


def show(text: str) -> None:
    """Print to standard output."""
    fix = "Send it to a terminal, or to a file on a disk with room."
    if not sys.stdout:
        raise InputError(f"The standard output is closed. {fix}")
    try:
        _print(text, sys.stdout)
    except OSError as error:
        # As in `elsp solve … | head`: the reader has what it wanted. Windows calls that EINVAL.
        if error.errno == errno.EPIPE or (sys.platform == "win32" and error.errno == errno.EINVAL):
            return
        raise InputError(f"The output cannot be written: {error.strerror}. {fix}") from None


def _identity(path: str) -> object:
    """The same for every name of one file: links, and other spellings."""
    with suppress(FileNotFoundError):
        if (found := Path(path).stat()).st_ino:  # some drives give every file the number 0
            return found.st_dev, found.st_ino
    return os.path.normcase(os.path.realpath(path))


def _unwritable(path: str, reason: str | None) -> InputError:
    fix = "Check the folder, and close the file if it is open."
    return InputError(f"{path} cannot be written: {reason}. {fix}")


def _is_the_scenario(args: Namespace, identity: object, taken: Mapping[object, str]) -> bool:
    """Next week's work may take the place of last week's. It may never take that of a table."""
    first = args.files[0]
    if taken[identity] != _WAS_READ or identity != _identity(first) or not Path(first).is_file():
        return False
    from elsp.exports import scenario  # here, so that printing the version loads no reader
    from elsp.tables import read_bytes

    return scenario.looks_like_scenario(
        read_bytes(first, ceilings.SCENARIO_BYTES), Path(first).name
    )


def check_paths(args: Namespace, options: Iterable[str]) -> dict[str, str]:
    """The path of each of these options that was given. No two may be one file, nor one be read."""
    taken: dict[object, str] = {}
    for name in _READ:
        given = getattr(args, name, None) or []
        for path in [given] if isinstance(given, str) else given:
            with suppress(OSError):
                taken[_identity(path)] = _WAS_READ
    paths = {option: getattr(args, option[2:].replace("-", "_")) for option in options}
    paths = {option: path for option, path in paths.items() if path}
    for option, path in paths.items():
        try:
            identity = _identity(path)
        except OSError as error:
            raise _unwritable(path, error.strerror) from None
        if identity in taken and not (
            option == "--save" and _is_the_scenario(args, identity, taken)
        ):
            raise InputError(f"{path} {taken[identity]}. Give {option} another name.")
        if Path(path).is_dir():
            raise InputError(f"{path} is a folder. Give {option} the name of a file.")
        if not Path(path).parent.is_dir():
            raise _unwritable(path, "there is no such folder")
        taken[identity] = f"is also the file for {option}"
    return paths


def write_files(args: Namespace, makers: Mapping[str, Callable[[], bytes]]) -> None:
    """Write each file whose option was given. None is written until all have been made."""
    files = [(path, makers[option]()) for option, path in check_paths(args, makers).items()]
    for path, data in files:
        check_paths(args, makers)  # on some disks A and a turn out to be one file
        try:
            _write_whole(Path(path), data)
        except OSError as error:
            raise _unwritable(path, error.strerror) from None


def _write_whole(path: Path, data: bytes) -> None:
    """Write beside the file and then rename, so that a failure leaves the old one as it was."""
    if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
        path.write_bytes(data)
        return
    path = path.resolve()  # a link goes on pointing at the file
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    beside = path.with_name(f".elsp-{secrets.token_hex(4)}.tmp")
    try:
        with beside.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, beside)
        beside.replace(path)
    finally:
        beside.unlink(missing_ok=True)


@contextmanager
def progress_bar(label: str = "") -> Iterator[Watcher]:
    """A bar on a terminal. A wait for the compiler is announced anywhere."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda progress: tell(COMPILING) if progress.phase == "compiling" else None
        return
    from tqdm import tqdm

    with tqdm(total=100, leave=False, bar_format="{desc} {percentage:3.0f}%|{bar}|") as bar:

        def move(progress: Progress) -> None:
            if progress.phase == "compiling":
                bar.write(COMPILING, sys.stderr)
            bar.set_description_str(label or f"{progress.policy}, {progress.rates}", refresh=False)
            bar.miniters = 0  # it starts again with each stage
            bar.update(min(100, 100 * progress.step // max(1, progress.steps)) - bar.n)

        yield move
