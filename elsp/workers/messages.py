"""What passes between a worker process and its owner, over the worker's standard streams."""

import pickle
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import IO, Any, Literal

from elsp.model.search import Progress, Watcher

Command = Literal["go", "hold", "stop"]
Pause = Callable[[Progress], float]
_LENGTH_BYTES = 8


@dataclass(frozen=True)
class WorkerTask:
    """A call for a worker process to make: `work(*arguments, watcher)`.

    A generator gives its items, and any other function one item.

    With `every_step` no Progress is skipped. `pause` gives the seconds to rest after each one.
    """

    work: Callable[..., Any]
    arguments: tuple[Any, ...] = ()
    every_step: bool = False
    pause: Pause | None = None

    def items(self, watcher: Watcher) -> Iterator[Any]:
        result = self.work(*self.arguments, watcher)
        return result if isinstance(result, Iterator) else iter([result])


def send(pipe: IO[bytes], message: object) -> None:
    """Write one message to the pipe, pickled and with its length first."""
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    pipe.write(len(data).to_bytes(_LENGTH_BYTES) + data)
    pipe.flush()


def received(pipe: IO[bytes]) -> Iterator[bytes]:
    """Each message, still pickled, until the other end is gone."""
    while size := int.from_bytes(pipe.read(_LENGTH_BYTES)):
        data = pipe.read(size)
        if len(data) < size:
            return
        yield data
