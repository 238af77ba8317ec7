"""Long work in a worker process: it slows no page, a click does not end it, and Stop can."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Any, Generic, TypeVar

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from elsp import workers
from elsp.model.errors import ElspError
from elsp.model.search import Progress
from elsp.reports.waiting import COMPILING
from elsp.ui import session
from elsp.workers.messages import Command, Pause, WorkerTask
from elsp.workers.pool import POOL

Item = TypeVar("Item")
_FRAME = 0.4  # seconds between draws
# With its tab away, a search goes on for the length of a reload. Then it rests, for as long as
# Streamlit keeps the session. A closed tab and a lost connection look the same until then.
_REST_AFTER, _STOP_AFTER = 5.0, 120.0
_PREFIX = "job:"
UNEXPECTED = (
    "Something went wrong inside elsp. Your work is kept. Change the last thing that you did, or "
    "save the scenario and send it with a report."
)


class Job(Generic[Item]):
    """One piece of long work in a worker process.

    `about` says what the job answers. `items` grows as the work yields them.

    `tabs` holds a test for each tab that wants the job: whether it is connected.
    """

    def __init__(
        self, about: Any, task: WorkerTask, tab: Callable[[], bool], here: bool = False
    ) -> None:
        self.about, self.tabs = about, [tab]
        self.items: list[Item] = []
        self.generations: list[Progress] = []
        self.latest: Progress | None = None
        self.error: ElspError | None = None
        self.stopped = self._gave_way = False
        self._task, self._here, self._seen = task, here, time.monotonic()
        self._thread = threading.Thread(target=self._run, daemon=True, name="elsp-job")
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    def stop(self) -> None:
        self.stopped = True

    def wait(self, seconds: float) -> None:
        self._thread.join(seconds)

    def _away(self) -> float:
        """The seconds since a tab that wants it was last connected."""
        now = time.monotonic()
        if any(connected() for connected in self.tabs):
            self._seen = now
        if now - self._seen > _STOP_AFTER:
            self.stop()
        return now - self._seen

    def _command(self) -> Command:
        resting = self._away() > _REST_AFTER
        self._gave_way = self._gave_way or (resting and POOL.full)
        return "stop" if self.stopped or self._gave_way else "hold" if resting else "go"

    def _report(self, progress: Progress) -> None:
        self.latest = progress
        if self._task.every_step:
            self.generations.append(progress)

    def _run(self) -> None:
        """A job that gave its worker to another visitor begins again when its own tab is back."""
        self._run_once()
        while self._gave_way:
            while self._away() > _REST_AFTER and not self.stopped:
                time.sleep(_FRAME)
            if self.stopped:
                return
            self.items, self.generations, self.error, self._gave_way = [], [], None, False
            self._run_once()

    def _run_once(self) -> None:
        run = workers.here if self._here else workers.stream
        try:
            for item in run(self._task, self._report, self._command):
                self.items.append(item)
        except ElspError as error:
            self.error = error
        except Exception:
            logging.getLogger("elsp").exception("A search failed")
            self.error = ElspError(UNEXPECTED)


def _this_tab() -> Callable[[], bool]:
    context = get_script_run_ctx()
    if not (context and runtime.exists()):
        return lambda: True
    server, name = runtime.get_instance(), context.session_id
    return lambda: bool(server.is_active_session(name))


def current(name: str) -> Job[Any] | None:
    """The visitor's job of this name, if there is one."""
    return session.recall(_PREFIX + name)


def forget(name: str) -> None:
    """Stop the job if it runs, and drop it."""
    if (job := session.take(_PREFIX + name)) and job.running:
        job.stop()


def start(
    name: str,
    about: Any,
    work: Callable[..., Any],
    *arguments: Any,
    pause: Pause | None = None,
    record: bool = False,
    spreads: bool = False,
) -> Job[Any]:
    """Run `work(*arguments, watcher)`, in place of the visitor's job of this name.

    All of it must pickle. `record` keeps every Progress, and `pause` paces the search. Work that
    `spreads` only hands tasks to workers, so it stays in this process.
    """
    forget(name)
    task = WorkerTask(work, arguments, record or pause is not None, pause)
    job: Job[Any] = Job(about, task, _this_tab(), spreads)
    session.remember(_PREFIX + name, job)
    return job


def take_over(earlier: session.Desk) -> None:
    """Go on with the jobs that this tab had before it was reloaded."""
    for key, job in list(earlier.kept.items()):
        if key.startswith(_PREFIX):
            forget(key.removeprefix(_PREFIX))
            job.tabs.append(_this_tab())
            session.remember(key, job)


def waiting_text(job: Job[Any]) -> str:
    """Why the job shows no progress, if there is such a reason."""
    if job.latest and job.latest.phase == "compiling":
        return COMPILING + " It stops after that." * job.stopped
    if job.stopped:
        return "Stopping…"
    if job.latest is None and not job.items and POOL.full:
        return "Waiting for other searches to finish…"
    return ""


def follow(
    job: Job[Any], key: str, status: Callable[[], tuple[float, str]], draw: Callable[[], None]
) -> bool:
    """Draw what the job has. While it runs (True), do so again and again, with a bar and Stop."""
    if not job.running:
        draw()
        return False

    @st.fragment(run_every=_FRAME, key=f"follow-{key}")
    def live() -> None:
        if not job.running:
            st.rerun()
        share, text = status()
        with st.container(horizontal=True, vertical_alignment="center"):
            st.progress(min(1.0, share), waiting_text(job) or text)
            st.button("Stop", key=f"stop-{key}", icon=":material/stop:", on_click=job.stop)
        draw()

    live()
    return True
