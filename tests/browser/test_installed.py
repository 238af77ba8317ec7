"""What any installation must serve. CI runs this against the wheel and the git install too."""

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
