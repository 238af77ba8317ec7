"""The Run list page."""

from elsp.ui import frame, run_list

frame.page("Run list", run_list.show)
