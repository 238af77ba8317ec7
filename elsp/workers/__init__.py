"""Long work in other processes, so that it uses every core and slows no page."""

import pickle
import queue
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from elsp.model.computer import CORES
from elsp.model.errors import CutShortError, ElspError
from elsp.model.search import Progress, Watcher
from elsp.workers import child
from elsp.workers.messages import Command, WorkerTask
from elsp.workers.pool import MOST_WORKERS, POOL, Worker

Item = TypeVar("Item")
Report = Callable[[Progress], object]
_POLL = 0.05  # seconds between looks at the command
_CRASHED = (
    "The search ended without an answer: its process was shut down, perhaps for lack of memory. "
    "Nothing else is affected. Try again, or try fewer products or a smaller population."
)


class NotBegunError(CutShortError):
    """Stopped while it waited for a free worker."""


def stream(task: WorkerTask, report: Report, command: Callable[[], Command]) -> Iterator[Any]:
    """The task's items, from a worker process. `command` is asked often, and passed on to it."""
    worker, usable = _free_worker(command), False
    try:
        worker.order(task)
        for steps, kind, value in _answers(worker, command):
            for progress in steps:
                report(progress)
            usable = kind in ("done", "error")
            if kind == "item":
                yield value
            elif kind == "error":
                raise value
            elif kind == "done":
                return
        raise ElspError(_CRASHED)
    finally:
        POOL.give_back(worker, usable)


def _free_worker(command: Callable[[], Command]) -> Worker:
    try:
        while (worker := POOL.take()) is None:
            if command() == "stop":
                raise NotBegunError("The search was stopped before it began.")
            time.sleep(_POLL)
    except OSError as error:
        message = f"The search could not start: {error.strerror}. Close other programs, and retry."
        raise ElspError(message) from None
    return worker


def _answers(worker: Worker, command: Callable[[], Command]) -> Iterator[Any]:
    told: Command = "go"
    while True:
        if told != "stop" and (wanted := command()) != told:
            worker.order(told := wanted)
        try:
            data = worker.answers.get(timeout=_POLL)
        except queue.Empty:
            continue
        if data is None:
            return
        yield pickle.loads(data)


def here(task: WorkerTask, report: Report, command: Callable[[], Command]) -> Iterator[Any]:
    """As `stream`, but in this process."""

    def watch(progress: Progress) -> bool:
        report(progress)
        if task.pause and command() == "go":
            time.sleep(task.pause(progress))
        while (told := command()) == "hold":
            time.sleep(_POLL)
        return told == "stop"

    return task.items(watch)


def spread(
    work: Callable[..., Item], tasks: Iterable[tuple[Any, ...]], watcher: Watcher | None = None
) -> Iterator[tuple[int, Item]]:
    """`work(*task, watcher)` for each task on all cores, with its index, as each one finishes.

    Once the watcher returns True, the tasks under way are told to stop, and no more are begun.
    """
    waiting = list(enumerate(tasks))[::-1]
    # The watcher is called from the caller's thread only, so lanes pass it what they hear.
    heard: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
    stopped, lock = threading.Event(), threading.Lock()
    run = here if child.is_worker else stream

    def next_task() -> tuple[int, tuple[Any, ...]] | None:
        with lock:
            return waiting.pop() if waiting and not stopped.is_set() else None

    def lane() -> None:
        try:
            for index, arguments in iter(next_task, None):
                for item in run(
                    WorkerTask(work, arguments),
                    lambda progress: heard.put(("progress", progress)),
                    lambda: "stop" if stopped.is_set() else "go",
                ):
                    heard.put(("item", (index, item)))
        except NotBegunError:
            pass
        except Exception as error:
            heard.put(("error", error))
        heard.put(("done", None))

    lanes = 1 if child.is_worker else min(CORES, MOST_WORKERS // 2, len(waiting))
    for _ in range(lanes):
        threading.Thread(target=lane, daemon=True, name="elsp-lane").start()
    try:
        while lanes:
            kind, value = heard.get()
            if kind == "item":
                yield value
            elif kind == "error":
                raise value
            elif kind == "done":
                lanes -= 1
            elif watcher and watcher(value):
                stopped.set()
    finally:
        stopped.set()
