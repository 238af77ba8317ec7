import subprocess
import sys
import tomllib

import elsp
from tests.helpers import ROOT


def test_printing_the_version_loads_no_reader_and_no_search():
    command = [sys.executable, "-X", "importtime", "-m", "elsp", "--version"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "elsp.cli.dispatch" in loaded
    assert "elsp.tables" not in loaded and "numpy" not in loaded


def test_the_papers_search_loads_no_dashboard_and_no_compiler():
    code = (
        "import sys, elsp; elsp.solve(elsp.example_line('paper'));"
        "print({'streamlit', 'pandas', 'numba'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_public_names_stay():
    released = """ElspError GeneticSettings InputError Line NoPlanError Plan Product Progress Run
        example_line gantt_chart plan_record read_line solve stock_chart"""
    assert set(released.split()) <= set(elsp.__all__)
    assert all(hasattr(elsp, name) for name in elsp.__all__)


def test_the_server_is_private_by_default():
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text("utf-8"))
    assert config["server"]["address"] == "localhost"
    assert config["browser"]["gatherUsageStats"] is False
