"""The Line page."""

from elsp.ui import frame
from elsp.ui.line import page

frame.page("Line", page.show)
