"""What every sheet of the manager's page is made of."""

import datetime as dt
from collections.abc import Sequence
from html import escape

from elsp.analysis.comparison.case import Case
from elsp.model.units import shorten

_LONGEST_NAME = 70
_LONGEST_SENTENCE = 420  # above any that ordinary names and units give


def sheet_title(case: Case) -> str:
    """The heading of a line's sheet, which names its machine and its file."""
    source, machine = case.inputs.table.source, case.inputs.reading.machine
    of = f" of {shorten(machine, _LONGEST_NAME // 2)}" * bool(machine)
    return f"Product wheel{of}: {shorten(source or 'one line', _LONGEST_NAME)}"


def sheet(title: str, parts: Sequence[str], crowded: bool = False) -> str:
    """Join parts into one printed sheet. `parts` are markup. A `crowded` sheet has smaller type."""
    made = f"Made with elsp, {dt.date.today():%d %b %Y}"
    header = f"<header><span>{escape(title)}</span><span>{made}</span></header>"
    body = "\n".join(filter(None, [header, *parts]))
    return f'<section class="sheet{" crowded" * crowded}">\n{body}\n</section>'


def sentence(text: str) -> str:
    """A text as HTML, escaped and cut to the length that a sheet has room for."""
    return escape(shorten(text, _LONGEST_SENTENCE))


def bullets(sentences: Sequence[str], kind: str) -> str:
    """Sentences as an HTML list."""
    items = "".join(f"<li>{sentence(text)}</li>" for text in sentences if text)
    return f'<ul class="{kind}">{items}</ul>'
