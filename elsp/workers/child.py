"""The inside of a worker process: one task after another, until its owner is gone."""

import os
import pickle
import queue
import threading
import time
import traceback
from typing import IO

from elsp.model.errors import ElspError
from elsp.model.search import Progress
from elsp.workers.messages import WorkerTask, received, send

_REPORT_EVERY = 0.05  # seconds: faster than any page or bar is drawn
_NICENESS = 3  # with every core busy, a page gets twice the share of a search
_COMMANDS = {pickle.dumps(word, pickle.HIGHEST_PROTOCOL): word for word in ("go", "hold", "stop")}
is_worker = False


class _Child:
    def __init__(self, orders: IO[bytes], answers: IO[bytes]) -> None:
        self.orders, self.answers = orders, answers
        self.tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self.going, self.stopped = threading.Event(), threading.Event()
        self.unsent: list[Progress] = []
        self.sent_at, self.stage = 0.0, ("", "", "")

    def listen(self) -> None:
        """The pipe closes however the owner ends, so a worker is never left behind."""
        for data in received(self.orders):
            command = _COMMANDS.get(data)
            (self.stopped.set if command == "stop" else self.stopped.clear)()
            (self.going.clear if command == "hold" else self.going.set)()
            if command is None:
                self.tasks.put(data)
        os._exit(0)

    def answer(self, kind: str, value: object = None) -> None:
        unsent, self.unsent, self.sent_at = self.unsent, [], time.monotonic()
        try:
            send(self.answers, (unsent, kind, value))
        except OSError:
            os._exit(0)

    def watch(self, task: WorkerTask, progress: Progress) -> bool:
        if not task.every_step:
            self.unsent.clear()
        self.unsent.append(progress)
        before, self.stage = self.stage, (progress.policy, progress.rates, progress.phase)
        if before != self.stage or time.monotonic() > self.sent_at + _REPORT_EVERY:
            self.answer("progress")
        if task.pause and (seconds := task.pause(progress)):
            self.stopped.wait(seconds)
        self.going.wait()
        return self.stopped.is_set()

    def do(self, data: bytes) -> None:
        self.stage = ("", "", "")
        try:
            task: WorkerTask = pickle.loads(data)
            for item in task.items(lambda progress: self.watch(task, progress)):
                self.answer("item", item)
        except ElspError as error:
            self.answer("error", error)
        except MemoryError:
            os._exit(1)
        except Exception:
            self.answer("error", RuntimeError(f"In a worker process:\n{traceback.format_exc()}"))
        else:
            self.answer("done")


def serve() -> None:
    """Run the owner's tasks in this process, until the owner is gone."""
    global is_worker
    is_worker = True
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    orders, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What a library reads or prints must not mix with the messages. On Windows, loading a library
    # also hangs while a thread waits on the standard input.
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    child = _Child(orders, answers)
    threading.Thread(target=child.listen, daemon=True).start()
    while True:
        child.do(child.tasks.get())
