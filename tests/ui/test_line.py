"""The Line page without a browser."""

import pytest
from streamlit.testing.v1 import AppTest

from elsp.ui import jobs
from elsp.ui.line.page import _SECTIONS
from tests.helpers import ROOT

DATA = ROOT / "tests" / "data"


@pytest.fixture
def app():
    return AppTest.from_file(ROOT / "app.py", default_timeout=60).switch_page("pages/Line.py").run()


def shown(app):
    text = " ".join(element.proto.body for element in app.get("html"))
    assert not app.exception
    assert jobs.UNEXPECTED not in text
    return text


def press(app, label):
    return next(button for button in app.button if button.label == label).click().run()


def section(app, name):
    return app.segmented_control(key="line-section").set_value(name).run()


def inputs(app):
    return app.session_state["desk"].history.work.inputs


def upload(app, *files, to="table"):
    """Each file is a name in tests/data, or a name and its bytes."""
    named = [(f, (DATA / f).read_bytes()) if isinstance(f, str) else f for f in files]
    box = next(each for each in app.file_uploader if each.key.startswith(f"upload-{to}-"))
    return box.set_value([(*file, "application/octet-stream") for file in named]).run()


@pytest.mark.parametrize("file", [None, "sauce.xlsx", "presses.xlsx"])
def test_every_section_draws_with_questions_open(app, file):
    if file:
        upload(app, file)
    for name in _SECTIONS:
        assert ("Shortest cycle" in shown(section(app, name))) == (file is None)
