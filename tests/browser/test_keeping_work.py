"""Nothing that a visitor does, and nothing that befalls their browser, loses their work."""

import base64
import json
import random
import sys
import time
import zlib
from contextlib import suppress
from pathlib import Path

import pytest
from playwright.sync_api import expect

import elsp
from tests.browser import driver
from tests.browser.driver import download, fill, go, paste, press, sees, upload
from tests.helpers import ROOT, changed

SAMPLE = (ROOT / "tests" / "data" / "scenario-1.json").read_bytes()
SAMPLE_WORDS = "hours a week for changeovers"
DEMAND = "Demand"


def saved(page):
    return json.loads(download(page, "Save scenario"))


def kept(page):
    """What the next visit would open. None stands for the opening example."""
    text = page.evaluate("localStorage.getItem('elsp-work')")
    return json.loads(zlib.decompress(base64.b64decode(text))) if text else None


def demand(record):
    return record["inputs"]["table"]["rows"][0][1]


def edit(page, text):
    paste(page, 0, DEMAND, text)
    sees(page, "Undo")


def another_tab(page, waiting_for):
    tab = page.context.new_page()
    tab.goto("/")
    sees(tab, waiting_for)
    return tab


def returning(browser, address, data):
    """A visitor whose browser holds this scenario, packed as every release has packed it."""
    stored = [{"name": "elsp-work", "value": base64.b64encode(zlib.compress(data)).decode()}]
    origins = [{"origin": address, "localStorage": stored}]
    return driver.new_page(browser, address, storage_state={"cookies": [], "origins": origins})


def test_two_visitors_return_to_a_cold_server_with_work_from_version_1(browser):
    files = [SAMPLE.replace(b"Free order", name) for name in (b"Ann's", b"Bob's")]
    with driver.dashboard() as (address, _):
        pages = [returning(browser, address, data) for data in files]
        for page in pages:
            page.goto("/", wait_until="commit")
        for page, name in zip(pages, ("Ann's", "Bob's"), strict=True):
            sees(page, SAMPLE_WORDS)
            assert list(saved(page)["pinned"]) == list(kept(page)["pinned"]) == [name]
            page.context.close()


def test_an_older_tab_never_writes_over_newer_work(page):
    edit(page, "12")
    newer = another_tab(page, "60.7%")
    upload(newer, "s.json", SAMPLE, "Open")
    sees(newer, "Undo loaded scenario")
    newer.close()
    go(page, "Run list")
    sees(page, "Newer work was kept in another tab")
    assert list(kept(page)["pinned"]) == ["Free order"]
    press(page, "Keep this tab's work")
    expect(page.get_by_text("Newer work was kept")).to_have_count(0)
    assert demand(kept(page)) == "12"
    press(page, "Undo choice of tab")
    sees(page, "Redo choice of tab")
    assert list(kept(page)["pinned"]) == ["Free order"]


def test_an_open_tab_hears_of_newer_work_and_can_take_it(page):
    edit(another_tab(page, "71.268"), "12")
    press(page, "Take the newer work")
    sees(page, "60.7%")
    for tab in page.context.pages:
        expect(tab.get_by_text("Newer work was kept")).to_have_count(0)


def test_undo_and_redo_across_a_reload(page):
    upload(page, "s.json", SAMPLE, "Open")
    press(page, "Undo loaded scenario")
    sees(page, "Redo loaded scenario")
    assert kept(page) is None
    page.reload()
    sees(page, "71.268", "Redo loaded scenario")
    press(page, "Redo loaded scenario")
    sees(page, SAMPLE_WORDS)
    page.reload()
    sees(page, SAMPLE_WORDS)


def test_full_storage_is_said_now_and_on_the_next_visit(page):
    edit(page, "12")
    page.evaluate("""() => {
        for (let size = 1 << 22, key = 0; size; )
            try { localStorage.setItem(key++, "x".repeat(size)) } catch { size >>= 1 }
    }""")
    larger = json.loads(SAMPLE)
    larger["inputs"]["table"]["notes"] = [random.Random(0).randbytes(100_000).hex()]
    upload(page, "s.json", json.dumps(larger).encode(), "Open")
    sees(page, "no room to keep this work")
    page.evaluate("sessionStorage.clear()")  # as on the next visit
    page.reload()
    sees(page, "This is older work", "60.7%")


def test_kept_work_that_cannot_be_opened_is_handed_back(browser, server):
    newer = SAMPLE.replace(b"rio/1", b"rio/9")
    page = returning(browser, server[0], newer)
    page.goto("/")
    sees(page, "from a newer release")
    assert download(page, "Download a copy") == newer
    assert kept(page) == json.loads(newer)
    page.context.close()


def test_opening_scenarios_good_and_bad(page):
    driver.start_typing(page, 0, DEMAND, "12")
    assert demand(saved(page)) == "12"
    upload(page, "s.json", SAMPLE[:900], "Open")
    sees(page, "Nothing was changed", "damaged", "60.7%")
    upload(page, "s.json", SAMPLE.replace(b"Free order", b"<b>Mine"), "Open")
    sees(page, SAMPLE_WORDS)
    upload(page, "s.json", SAMPLE, "Open")
    sees(page, "the kept scenario “<b>Mine”")
    press(page, "Open, and keep my scenarios")
    assert list(saved(page)["pinned"]) == ["Free order", "<b>Mine"]


def test_going_to_and_fro_changes_nothing(page):
    edit(page, "12")
    fill(page, "Crossover (CR)", "0,8")
    before = download(page, "Save scenario")
    for name in ("Compare", "Plan", "Learn", "Line", "Run list", "Compare", "Plan"):
        go(page, name)
    assert download(page, "Save scenario") == before


def workers_busy(server):
    def ticks():
        figures = []
        for path in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):
                figures.append(path.read_text().rsplit(")", 1)[1].split())
        return sum(int(f[11]) for f in figures if int(f[1]) == server.pid)

    before = ticks()
    time.sleep(1)
    return ticks() > before


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the workers' CPU time from /proc")
def test_a_search_outlives_a_reload_and_a_lost_connection_but_not_its_tab(
    visitor, page, server, paper
):
    record = saved(page)
    record["inputs"]["settings"]["genetic"] |= {"population": 10_000, "generations": 100_000}
    upload(page, "long.json", json.dumps(record).encode(), "Open")  # several minutes of work
    stop = page.get_by_role("button", name="Stop")
    page.get_by_role("button", name="Run").first.click()
    expect(stop).to_be_visible()

    other = visitor()
    edit(other, "12")
    press(other, "Run")
    line = changed(paper, demand=lambda p: 12 if p.name == "1" else p.demand)
    sees(other, f"{elsp.solve(line).cost.total:.3f}")
    other.context.close()

    page.reload()
    expect(stop).to_be_visible()
    with page.expect_websocket():
        page.evaluate("link.socket.close()")
    page.wait_for_timeout(1000)
    expect(stop).to_be_enabled()
    assert workers_busy(server[1])
    page.close()
    assert not all(workers_busy(server[1]) for _ in range(30))
