"""The Plan page."""

from elsp.ui import frame
from elsp.ui.plan import page

frame.page("Plan", page.show)
