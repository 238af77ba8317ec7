"""How `elsp` starts the dashboard's server."""

import runpy
import socket
import sys

import pytest

from elsp.cli import main


@pytest.fixture
def flags(monkeypatch):
    monkeypatch.setattr(runpy, "run_module", lambda *_, **__: None)
    monkeypatch.setattr(sys, "argv", ["elsp"])

    def start(*arguments):
        assert main(arguments) == 0
        return dict(zip(sys.argv[3::2], sys.argv[4::2], strict=True))

    return start


def test_on_this_machine_the_host_names_stay_limited(flags):
    assert flags() == {}
    assert flags("--host", "127.0.0.1") == {"--server.address": "127.0.0.1"}


def test_for_a_class_any_name_is_answered_and_the_address_is_not_looked_up(flags):
    given = flags("--host", "0.0.0.0", "--no-browser")
    assert given["--server.allowedHosts"] == "*"
    assert given["--browser.serverAddress"] == socket.gethostname()
