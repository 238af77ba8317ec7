"""The worker processes that this process owns. They start when needed, and are used again.

They are plain child interpreters. `multiprocessing` would run the main script again in each one,
and under Streamlit the main script is whichever page was drawn last.
"""

import atexit
import json
import os
import queue
import subprocess
import sys
import threading
from contextlib import suppress

from elsp.model.computer import CORES
from elsp.workers.messages import received, send

# More than the cores, so that a short search need not wait for a long one; few enough for memory.
MOST_WORKERS = 8
_MOST_IDLE = min(max(CORES, 2), 4)
_BOOT = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]);"
    "from elsp.workers.child import serve; serve()"
)
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Worker:
    """One worker process, as its owner sees it.

    `answers` gets each message from the process, and None when it has ended.
    """

    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOT, json.dumps(list(map(str, sys.path)))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD,
            # In a group of its own, since Ctrl-C is for the owner to handle.
            process_group=None if sys.platform == "win32" else 0,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self.answers: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True, name="elsp-worker").start()

    def _listen(self) -> None:
        assert self.process.stdout
        with self.process.stdout as pipe:
            for data in received(pipe):
                self.answers.put(data)
        self.answers.put(None)

    def order(self, message: object) -> None:
        assert self.process.stdin
        with suppress(OSError):  # it has ended, which `answers` will say
            send(self.process.stdin, message)

    def end(self) -> None:
        assert self.process.stdin
        self.process.kill()
        self.process.wait()
        with suppress(OSError):
            self.process.stdin.close()


class Pool:
    """The worker processes of this process, busy and idle."""

    def __init__(self) -> None:
        self._idle: list[Worker] = []
        self._busy: set[Worker] = set()
        self._lock = threading.Lock()
        atexit.register(self.close)

    @property
    def full(self) -> bool:
        return len(self._busy) >= MOST_WORKERS

    def warm(self) -> None:
        """Start a first worker, so that the first search need not wait for one."""
        with self._lock:
            if not self._idle and not self._busy:
                self._idle.append(Worker())

    def take(self) -> Worker | None:
        """The worker used last, which has the most loaded; None while all are busy."""
        with self._lock:
            if self.full:
                return None
            while self._idle and self._idle[-1].process.poll() is not None:
                self._idle.pop().end()
            worker = self._idle.pop() if self._idle else Worker()
            self._busy.add(worker)
            return worker

    def give_back(self, worker: Worker, usable: bool) -> None:
        with self._lock:
            self._busy.discard(worker)
            if usable and len(self._idle) < _MOST_IDLE:
                self._idle.append(worker)
                return
        worker.end()

    def close(self) -> None:
        with self._lock:
            workers, self._idle = [*self._idle, *self._busy], []
        for worker in workers:
            worker.process.kill()
            worker.process.wait()


POOL = Pool()
