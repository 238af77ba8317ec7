import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser import driver


@pytest.fixture(scope="package")
def browser():
    if not driver.CHROMIUM:
        message = "Browser tests need Chromium on the PATH (on Debian: apt-get install chromium)."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(message)
    with sync_playwright() as playwright:
        yield driver.launch(playwright)


@pytest.fixture(scope="package")
def server(browser):
    """ELSP_COMMAND points these tests at another installation, such as a built wheel."""
    command = os.environ.get("ELSP_COMMAND")
    with driver.dashboard([command]) if command else driver.dashboard() as running:
        yield running


@pytest.fixture
def visitor(browser, server):
    def arrive(path="/", waiting_for="71.268"):
        page = driver.new_page(browser, server[0])
        page.goto(path)
        driver.sees(page, waiting_for)
        return page

    yield arrive
    for context in browser.contexts:
        context.close()


@pytest.fixture
def page(visitor):
    return visitor()
