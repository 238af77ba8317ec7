"""The system's Firefox, worked over WebDriver BiDi with as much of Playwright's page as we need.

Playwright cannot open a page in it: it sends `emulation.setMediaFeaturesOverride`, which Firefox
153 ESR does not know. Selenium would need geckodriver, which Debian does not have.
"""

import json
import shutil
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

from websockets.sync.client import connect

from tests.browser import driver

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
_LET_A_TEST_FILL_THE_CLIPBOARD = 'user_pref("dom.events.testing.asyncClipboard", true);'
_KEYS = {  # as the WebDriver standard numbers them
    "Backspace": "\ue003",
    "Tab": "\ue004",
    "Enter": "\ue006",
    "Shift": "\ue008",
    "ControlOrMeta": "\ue009",
    "Escape": "\ue00c",
    "ArrowLeft": "\ue012",
    "ArrowUp": "\ue013",
    "ArrowRight": "\ue014",
    "ArrowDown": "\ue015",
    "Delete": "\ue017",
}
# Gives the element's middle. A redraw may move it before the click comes, so a click that begins
# on anything else is held back, and leaves `aim.hit` false. Playwright does the same.
_AIM = """(selector) => {
    const aim = (window.aim = new AbortController());
    const watch = (event) => {
        aim.hit ??= Boolean(event.target.closest(selector));
        if (aim.hit) return;
        event.preventDefault();
        event.stopImmediatePropagation();
    };
    for (const kind of ["pointerdown", "mousedown", "pointerup", "mouseup", "click", "dblclick"]) {
        addEventListener(kind, watch, { capture: true, signal: aim.signal });
    }
    const node = document.querySelector(selector);
    node.scrollIntoView({ block: "center" });
    const { x, y, width, height } = node.getBoundingClientRect();
    return [x + width / 2, y + height / 2];
}"""
_CLICKS_TRIED = 10


@contextmanager
def visit(address):
    """The dashboard in a new profile, with every redraw late, as in `driver.new_page`."""
    port = driver.spare_port()
    with tempfile.TemporaryDirectory() as profile:
        Path(profile, "user.js").write_text(_LET_A_TEST_FILL_THE_CLIPBOARD, encoding="utf-8")
        command = [FIREFOX, "--headless", "--profile", profile, f"--remote-debugging-port={port}"]
        with (
            driver.server(command, port, {}, subprocess.DEVNULL),
            connect(f"ws://127.0.0.1:{port}/session", proxy=None) as socket,
        ):
            yield Page(socket, address)


class Page:
    def __init__(self, socket, address):
        self.socket = socket
        self.keyboard = SimpleNamespace(type=self._type, press=self._press)
        self.mouse = SimpleNamespace(move=self._point)
        self._ask("session.new", capabilities={})
        self.tab = self._ask("browsingContext.create", type="tab")["context"]
        self._ask("browsingContext.setViewport", context=self.tab, viewport=driver.WINDOW)
        late = f"() => ({driver.LINK})({driver.DELAY})"
        self._ask("script.addPreloadScript", functionDeclaration=late)
        self._ask("browsingContext.navigate", context=self.tab, url=address, wait="complete")

    def _ask(self, method, **params):
        self.socket.send(json.dumps({"id": 1, "method": method, "params": params}))
        answer = json.loads(self.socket.recv(driver.PATIENCE / 1000))
        assert answer["type"] == "success", answer
        return answer["result"]

    def evaluate(self, script, argument=None):
        """`script` is an expression, or a function of the argument."""
        called = f"({script})({json.dumps(argument)})" if argument else script
        done = self._ask(
            "script.evaluate",
            expression=f"Promise.resolve(({called})).then((it) => JSON.stringify(it ?? null))",
            target={"context": self.tab},
            awaitPromise=True,
        )
        assert done["type"] == "success", done
        return json.loads(done["result"]["value"])

    def wait_for_function(self, script, polling=100):
        end = time.monotonic() + driver.PATIENCE / 1000
        while not self.evaluate(script):
            assert time.monotonic() < end, script
            self.wait_for_timeout(polling)

    def wait_for_timeout(self, milliseconds):
        time.sleep(milliseconds / 1000)

    def click(self, selector):
        clicks = [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")]
        for _ in range(_CLICKS_TRIED):
            self._point(*self.evaluate(_AIM, selector), *clicks)
            if self.evaluate("aim.abort(), aim.hit"):
                return
        raise AssertionError(f"Something lies over {selector}")

    def _act(self, kind, actions):
        source = {"type": kind, "id": kind, "actions": actions}
        self._ask("input.performActions", context=self.tab, actions=[source])

    def _point(self, x, y, *then):
        self._act("pointer", [{"type": "pointerMove", "x": round(x), "y": round(y)}, *then])

    def _type(self, text):
        self._act(
            "key", [{"type": kind, "value": x} for x in text for kind in ("keyDown", "keyUp")]
        )

    def _press(self, keys):
        codes = [_KEYS.get(key, key) for key in keys.split("+")]
        down = [{"type": "keyDown", "value": code} for code in codes]
        self._act("key", [*down, *({"type": "keyUp", "value": code} for code in codes[::-1])])
