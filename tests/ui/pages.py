"""Working a page without a browser."""

from elsp.ui import jobs


def shown(app):
    text = " ".join(element.proto.body for element in app.get("html"))
    assert not app.exception
    assert jobs.UNEXPECTED not in text
    return text


def press(app, label):
    return next(button for button in app.button if button.label == label).click().run()
