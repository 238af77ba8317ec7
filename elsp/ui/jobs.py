"""Long work on a thread of its own, so that a click does not end it and Stop can."""

import logging
import threading
from collections.abc import Callable, Iterable
from typing import Any, Generic, TypeVar

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from elsp.model.errors import ElspError
from elsp.model.search import Progress, Watcher
from elsp.ui import state

Item = TypeVar("Item")
_THREAD = "elsp-search"
_FRAME, _LONGEST_REST = 0.4, 3.0  # seconds
UNEXPECTED = (
    "Something went wrong inside elsp. Your work is kept. Change the last thing that you did, or "
    "save the scenario and send it with a report."
)


class Job(Generic[Item]):
    """`about` says what the job answers. `items` grows as the work yields them."""

    def __init__(
        self,
        about: Any,
        work: Callable[[Watcher], Iterable[Item]],
        wanted: Callable[[], bool],
        pause: Callable[[Progress], float] | None = None,
    ) -> None:
        self.about = about
        self.items: list[Item] = []
        self.generations: list[Progress] = []
        self.latest: Progress | None = None
        self.error: ElspError | None = None
        self._wanted, self._pause, self._stop = wanted, pause, threading.Event()
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True, name=_THREAD)
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    @property
    def stopped(self) -> bool:
        return self._stop.is_set()

    def stop(self) -> None:
        self._stop.set()

    def wait(self, seconds: float) -> None:
        self._thread.join(seconds)

    def _watch(self, progress: Progress) -> bool:
        self.latest = progress
        if self._pause:
            self.generations.append(progress)
            self._stop.wait(self._pause(progress))
        if not self._wanted():
            self.stop()
        return self.stopped

    def _run(self, work: Callable[[Watcher], Iterable[Item]]) -> None:
        try:
            for item in work(self._watch):
                self.items.append(item)
        except ElspError as error:
            self.error = error
        except Exception:
            logging.getLogger("elsp").exception("A search failed")
            self.error = ElspError(UNEXPECTED)


def current(name: str) -> Job[Any] | None:
    return state.recall(f"job:{name}")


def start(
    name: str,
    about: Any,
    work: Callable[[Watcher], Iterable[Item]],
    pause: Callable[[Progress], float] | None = None,
) -> Job[Item]:
    """Replaces the visitor's job of this name. It stops by itself once their tab is closed."""
    if earlier := current(name):
        earlier.stop()
    context = get_script_run_ctx()

    def tab_open() -> bool:
        server = runtime.get_instance() if runtime.exists() else None
        return not (server and context) or bool(server.is_active_session(context.session_id))

    job = Job(about, work, tab_open, pause)
    state.remember(f"job:{name}", job)
    return job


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
            st.progress(min(1.0, share), "Stopping…" if job.stopped else text)
            st.button("Stop", key=f"stop-{key}", icon=":material/stop:", on_click=job.stop)
        draw()
        # Drawing and searching share one interpreter. With many searches, draw less often.
        searches = sum(thread.name == _THREAD for thread in threading.enumerate())
        job.wait(min(_LONGEST_REST, _FRAME * (searches - 1)))

    live()
    return True
