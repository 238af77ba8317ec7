"""`elsp` with no command: serve the dashboard."""

import runpy
import socket
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from elsp.model.ceilings import require_within

_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")
_EVERY_ADDRESS = ("0.0.0.0", "::")


def app_script() -> Path:
    """A wheel carries the app inside the package; a checkout has it one level up."""
    package = Path(__file__).resolve().parents[1]
    bundled = package / "dashboard" / "app.py"
    return bundled if bundled.exists() else package.parent / "app.py"


def add_options(parser: ArgumentParser) -> None:
    """Add the options that say where the dashboard is served."""
    parser.add_argument("--host", help="the address to listen on (default: localhost)")
    parser.add_argument("--port", type=int, help="the dashboard's port (default: 8501)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def _serving_on(host: str) -> list[str]:
    """On this machine alone, only its own names are answered. Others may know it by any name."""
    flags = ["--server.address", host]
    if host not in _THIS_MACHINE:
        flags += ["--server.allowedHosts", "*"]
    if host in _EVERY_ADDRESS:  # or Streamlit would ask a server outside for the address to print
        flags += ["--browser.serverAddress", socket.gethostname()]
    return flags


def run(args: Namespace) -> None:
    """Serve the dashboard until it is stopped.

    Streamlit takes the theme and the server's settings from .streamlit beside the script.
    """
    flags = []
    if args.host:
        flags += _serving_on(args.host)
    if args.port is not None:
        require_within("The port", args.port, 1, 65535)
        flags += ["--server.port", str(args.port)]
    if args.no_browser:
        flags += ["--server.headless", "true"]
    sys.argv = ["streamlit", "run", str(app_script()), *flags]
    runpy.run_module("streamlit", run_name="__main__")
