"""The Run list page."""

from elsp.ui import frame
from elsp.ui.run_list import page

frame.page("Run list", page.show)
