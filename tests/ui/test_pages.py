"""The pages without a browser: quick, so every view and example gets a turn."""

import subprocess
import sys
import threading
from types import SimpleNamespace

import pytest
from streamlit.testing.v1 import AppTest

from elsp import workers
from elsp.examples import EXAMPLES
from elsp.exports import scenario
from elsp.model.search import Progress
from elsp.reports.waiting import COMPILING
from elsp.ui import jobs
from tests.helpers import ROOT

pytestmark = pytest.mark.usefixtures("short_searches")
VIEWS = {
    "app.py": "view",
    "pages/Line.py": None,
    "pages/Run_list.py": "run-list-view",
    "pages/Compare.py": "compare-view",
}


@pytest.fixture
def app(monkeypatch):
    monkeypatch.setattr(workers, "stream", workers.here)  # where the searches are short
    return AppTest.from_file(ROOT / "app.py", default_timeout=120).run()


def desk(app):
    return app.session_state["desk"]


def text_of(app):
    assert not app.exception
    return " ".join(element.proto.body for element in app.get("html"))


def shown(app):
    """The page's text, once no search is running."""
    while any(button.label == "Stop" for button in app.button):
        for job in list(desk(app).kept.values()):
            if isinstance(job, jobs.Job):
                job.wait(120)
        app.run()
    assert jobs.UNEXPECTED not in text_of(app)
    return text_of(app)


def press(app, label):
    return next(button for button in app.button if button.label == label).click().run()


def test_it_opens_on_the_papers_result(app):
    assert all(figure in shown(app) for figure in ("71.268", "67.198", "5.71%"))


def test_the_opening_page_and_the_genetic_algorithm_need_no_compiler():
    script = (
        "import sys; from streamlit.testing.v1 import AppTest;"
        "app = AppTest.from_file(sys.argv[1], default_timeout=300).run();"
        "assert '67.198' in str([part.proto.body for part in app.get('html')]);"
        "assert 'numba' not in sys.modules"
    )
    done = subprocess.run([sys.executable, "-c", script, ROOT / "app.py"], capture_output=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("example", list(EXAMPLES)[1:])
def test_every_example_in_every_view(app, example):
    shown(app.selectbox(key="example").select(example).run())
    work = desk(app).history.work
    assert work.result.answers(work.inputs)
    for script, key in VIEWS.items():
        assert "elsp-say elsp-error" not in shown(app.switch_page(script).run())
        for chooser in (each for each in app.segmented_control if each.key == key):
            for view in chooser.options[1:]:
                shown(app.segmented_control(key=key).set_value(view).run())
    assert desk(app).history.work == work


def test_a_table_with_units_opens_at_top_speed_and_the_paper_as_before(app):
    shown(app.selectbox(key="example").select("plant").run())
    settings = desk(app).history.work.inputs.settings
    assert (settings.policy, settings.rates) == ("staggered", "full")
    assert "67.198" in shown(app.selectbox(key="example").select("paper").run())
    press(app, "Undo new table")
    assert desk(app).history.work.result.fixed.policy == "staggered"
    assert "67.198" in shown(press(app, "Redo new table"))


def test_a_download_that_fails_says_why(app, monkeypatch):
    assert desk(press(app, "Save scenario")).kept.pop("download")["name"] == "elsp-scenario.json"
    monkeypatch.setattr(scenario, "ceilings", SimpleNamespace(SCENARIO_BYTES=100))
    assert "too large to save" in shown(press(app, "Save scenario"))
    assert "download" not in desk(app).kept
    assert "too large to save" not in shown(press(app, "Close"))


def test_a_wait_for_the_compiler_is_announced(app, monkeypatch):
    reported, compiled = threading.Event(), threading.Event()

    def compiling(task, report, command):
        report(Progress("staggered", "full", "compiling", 0, 1, None))
        reported.set()
        compiled.wait(120)
        return ()

    monkeypatch.setattr(workers, "stream", compiling)
    app.selectbox(key="example").select("plant").run()
    reported.wait(120)
    bars = [bar.proto.text for bar in app.run().get("progress")]
    compiled.set()
    assert COMPILING in " ".join([*bars, text_of(app)])
