"""`elsp` with no command: serve the dashboard."""

import runpy
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from elsp.model.ceilings import require_within


def app_script() -> Path:
    """A wheel carries the app inside the package; a checkout has it one level up."""
    package = Path(__file__).resolve().parents[1]
    bundled = package / "dashboard" / "app.py"
    return bundled if bundled.exists() else package.parent / "app.py"


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--host", help="the address to listen on (default: localhost)")
    parser.add_argument("--port", type=int, help="the dashboard's port (default: 8501)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(args: Namespace) -> None:
    """Streamlit takes the theme and the server's settings from .streamlit beside the script."""
    flags = []
    if args.host:
        flags += ["--server.address", args.host]
    if args.port is not None:
        require_within("The port", args.port, 1, 65535)
        flags += ["--server.port", str(args.port)]
    if args.no_browser:
        flags += ["--server.headless", "true"]
    sys.argv = ["streamlit", "run", str(app_script()), *flags]
    runpy.run_module("streamlit", run_name="__main__")
