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

from elsp.ui.grid import ROW_HEIGHT

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
_HEADER_HEIGHT = 35
# In milliseconds. A first search may have to be compiled, and a busy machine needs more still.
_PATIENCE = 1000 * int(os.environ.get("ELSP_TEST_WAIT", "240"))
expect.set_options(timeout=_PATIENCE)
# Each redraw comes this many milliseconds late, so that a race with the visitor shows every time.
DELAY = 1000
_LINK = Path(__file__).with_name("link.js").read_text(encoding="utf-8").rstrip().rstrip(";")


def dashboard(command=(sys.executable, "-m", "elsp"), port=None, precompile=False):
    """The server's address and process."""
    port = port or spare_port()
    arguments = [*command, "--port", str(port), "--no-browser"]
    return server(arguments, port, {"ELSP_PRECOMPILE": str(int(precompile))})


def spare_port():
    with socket.create_server(("localhost", 0)) as spare:
        return spare.getsockname()[1]


@contextmanager
def server(arguments, port, settings):
    """It runs from an empty folder, far from the checkout."""
    with tempfile.TemporaryDirectory() as folder:
        process = subprocess.Popen(
            arguments, cwd=folder, env=os.environ | settings, stdout=subprocess.DEVNULL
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
        viewport={"width": 1366, "height": 768},
        permissions=["clipboard-read", "clipboard-write"],
        reduced_motion="reduce",
        **more,
    )
    context.set_default_timeout(_PATIENCE)
    context.add_init_script(f"({_LINK})({delay})")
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
    press(page, button)
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    page.locator("[data-testid=stPopoverBody]:visible input[type=file]").set_input_files(file)
    settle(page)


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("button", name=name).first.click()
    settle(page)
    return started.value.path().read_bytes()


def click_cell(page, row, x):
    """The table is a canvas, so a cell is found by its place: `x` pixels from the left."""
    grid = page.locator("[class*=st-key-grid-] [data-testid=stDataFrame]")
    grid.locator("canvas").first.wait_for()
    place = {"x": x, "y": _HEADER_HEIGHT + ROW_HEIGHT * (row + 0.5)}
    grid.hover(position=place)  # at a hand's pace: the grid misses a click that takes no time
    page.wait_for_timeout(150)
    grid.click(position=place, delay=80)
    page.wait_for_timeout(300)


def start_typing(page, row, x, text):
    """Leaves the cell open, as someone does who reaches straight for a button."""
    click_cell(page, row, x)
    editor = page.locator("#portal textarea")
    if not editor.count():  # a click on the selected cell has opened it already
        page.keyboard.press("Enter")
    editor.fill(text)


def paste(page, row, x, text):
    click_cell(page, row, x)
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("ControlOrMeta+v")
    settle(page)


def figures(page):
    return page.locator(".elsp-cards strong")
