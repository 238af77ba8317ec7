"""Start the dashboard as a user does, and work its pages. The benchmarks use this too."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
WINDOW = {"width": 1366, "height": 768}
# In milliseconds. A first search may have to be compiled, and a busy machine needs more still.
PATIENCE = 1000 * int(os.environ.get("ELSP_TEST_WAIT", "240"))
expect.set_options(timeout=PATIENCE)
# Each redraw comes this many milliseconds late, so that a race with the visitor shows every time.
DELAY = 1000
LINK = Path(__file__).with_name("link.js").read_text(encoding="utf-8").rstrip().rstrip(";")


def dashboard(command=(sys.executable, "-m", "elsp"), port=None, precompile=False):
    """The server's address and process."""
    port = port or spare_port()
    arguments = [*command, "--port", str(port), "--no-browser"]
    return server(arguments, port, {"ELSP_PRECOMPILE": str(int(precompile))})


def spare_port():
    with socket.create_server(("localhost", 0)) as spare:
        return spare.getsockname()[1]


@contextmanager
def server(arguments, port, settings, stderr=None):
    """It runs from an empty folder, far from the checkout."""
    with tempfile.TemporaryDirectory() as folder:
        process = subprocess.Popen(
            arguments,
            cwd=folder,
            env=os.environ | settings,
            stdout=subprocess.DEVNULL,
            stderr=stderr,
        )
        try:
            for _ in range(600):
                with socket.socket() as probe:
                    if probe.connect_ex(("localhost", port)) == 0 or process.poll() is not None:
                        break
                time.sleep(0.1)
            yield f"http://localhost:{port}", process
        finally:
            process.terminate()
            process.wait()


def launch(playwright):
    """With scrollbars that take room, as on Windows."""
    return playwright.chromium.launch(
        executable_path=CHROMIUM,
        args=["--disable-background-networking", "--disable-gpu"],
        ignore_default_args=["--hide-scrollbars"],
    )


def new_page(browser, address, delay=DELAY, **more):
    """A visitor with a browser profile of their own."""
    context = browser.new_context(
        base_url=address,
        viewport=WINDOW,
        permissions=["clipboard-read", "clipboard-write"],
        reduced_motion="reduce",
        **more,
    )
    context.set_default_timeout(PATIENCE)
    context.add_init_script(f"({LINK})({delay})")
    return context.new_page()


def settle(page):
    """Until the page has every redraw that it asked for, and no search is drawing its progress.

    Every step below ends with this. To act while a search runs, use Playwright's own click and
    `expect`.
    """
    page.evaluate("link.looks = 0")
    page.wait_for_function("link.atRest()", polling=100)


def sees(page, *texts):
    for text in texts:
        expect(page.get_by_text(text).filter(visible=True).first).to_be_visible()
    settle(page)


def press(page, name):
    page.get_by_role("button", name=name).filter(visible=True).first.click()
    settle(page)


def go(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()
    settle(page)


def pick(page, label, option):
    box = page.get_by_role("combobox", name=label).first
    box.scroll_into_view_if_needed()  # first, since scrolling closes an open list
    page.wait_for_timeout(300)
    box.click()
    page.get_by_role("option", name=option).first.click()
    settle(page)


def fill(page, label, text):
    box = page.get_by_role("textbox", name=label).first
    box.fill(text)
    box.press("Enter")
    settle(page)


def upload(page, name, data, button="Use your own table"):
    menus = page.get_by_role("button", name=button).filter(visible=True)
    menus.first.click()
    settle(page)
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    page.locator("[data-testid=stPopoverBody]:visible input[type=file]").set_input_files(file)
    settle(page)


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("button", name=name).first.click()
    settle(page)
    return started.value.path().read_bytes()


def cell(page, row, column, grid=None):
    """`column` is a place or part of a title. `grid` names one of several on the page."""
    table = page.locator(f"#grid-{grid}" if grid else "[role=grid][id^=grid-]:visible").first
    if isinstance(column, str):
        title = table.get_by_role("columnheader").filter(has_text=column).first
        column = title.get_attribute("data-column")
    return table.locator(f'[data-row="{row}"][data-column="{column}"]')


def start_typing(page, row, column, text, grid=None):
    """Leaves the cell open, as someone does who reaches straight for a button."""
    cell(page, row, column, grid).click()
    page.keyboard.type(text)


def type_in(page, row, column, text, grid=None):
    start_typing(page, row, column, text + "\n", grid)
    settle(page)


def paste(page, row, column, text, grid=None):
    cell(page, row, column, grid).click()
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("ControlOrMeta+v")
    settle(page)


def figures(page):
    return page.locator(".elsp-cards strong")
