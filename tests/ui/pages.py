"""Working a page without a browser."""

import json

from elsp.ui import jobs


def shown(app):
    text = " ".join(element.proto.body for element in app.get("html"))
    assert not app.exception
    assert jobs.UNEXPECTED not in text
    return text


def grid_of(app, name=""):
    """What the page's first editable grid, or the one of this name, is given to draw."""
    parts = (element.proto for element in app.get("bidi_component"))
    grids = (json.loads(part.json) for part in parts if part.component_name == "elsp_grid")
    return next(grid for grid in grids if grid["name"].startswith(name))


def press(app, label):
    return next(button for button in app.button if button.label == label).click().run()
