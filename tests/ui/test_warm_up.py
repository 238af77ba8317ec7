"""The searches are compiled behind the first page."""

import sys
from types import SimpleNamespace

import pytest

from elsp.ui import warm_up


@pytest.mark.skipif(sys.platform == "win32", reason="Windows sets the priority from outside")
def test_the_compiler_runs_at_the_lowest_priority(monkeypatch, tmp_path, capfd):
    (tmp_path / "elsp").mkdir()
    (tmp_path / "elsp" / "__init__.py").touch()
    (tmp_path / "elsp" / "scheduling.py").write_text(
        "import os\ndef compile_searches(): print(os.nice(0))"
    )
    monkeypatch.syspath_prepend(tmp_path)
    assert warm_up.compile_in_background().wait() == 0
    assert capfd.readouterr().out == "19\n"


@pytest.mark.parametrize(("setting", "compiles"), [({}, True), ({"ELSP_PRECOMPILE": "0"}, False)])
def test_compiling_can_be_switched_off(monkeypatch, setting, compiles):
    started = []

    def compile_in_background():
        started.append(True)
        return SimpleNamespace(kill=lambda: None)

    monkeypatch.setattr(warm_up, "os", SimpleNamespace(environ=setting))
    monkeypatch.setattr(warm_up.POOL, "warm", lambda: None)
    monkeypatch.setattr(warm_up, "compile_in_background", compile_in_background)
    warm_up._warm_up()
    assert bool(started) == compiles
