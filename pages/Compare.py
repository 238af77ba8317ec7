"""The Compare page."""

from elsp.ui import frame
from elsp.ui.compare import page

frame.page("Compare", page.show)
