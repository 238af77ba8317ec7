"""The Learn page."""

from elsp.ui import frame
from elsp.ui.learn import page

frame.page("Learn", page.show)
