"""What any installation must serve. CI runs this against the wheel and the git install too."""

from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.driver import pick, sees


@pytest.mark.parametrize(
    ("path", "text"),
    [
        ("/", "67.198"),
        ("/Line", "Save scenario"),
        ("/Compare", "79.745"),
        ("/Run_list", "20 runs"),
        ("/Learn", "Glossary"),
    ],
)
def test_each_page_opens_cold_with_the_theme(visitor, path, text):
    page = visitor(path, text)
    expect(page.locator(".stApp")).to_have_css("color", "rgb(27, 37, 48)")
    expect(page.locator(".st-key-navigation a")).to_have_text(
        ["Plan", "Line", "Run list", "Compare", "Learn"]
    )
    if path != "/Line":
        expect(page.locator(".js-plotly-plot").first).to_be_visible()
    expect(page.locator(".elsp-error")).to_have_count(0)


def test_the_examples_are_there(page):
    pick(page, "Example", "Bomberger")
    sees(page, "23.872", "22.232")


@pytest.mark.parametrize(("host", "status"), [("localhost", 101), ("another.example", 403)])
def test_the_server_answers_only_to_this_machines_names(server, host, status):
    port = urlsplit(server[0]).port
    headers = {"Host": f"{host}:{port}", "Connection": "Upgrade", "Upgrade": "websocket"}
    headers |= {"Sec-WebSocket-Version": "13", "Sec-WebSocket-Key": "ZWxzcCBhc2tzIGl0c2VsZg=="}
    with closing(HTTPConnection("localhost", port)) as connection:
        connection.request("GET", "/_stcore/stream", headers=headers)
        assert connection.getresponse().status == status
