"""The manager's page: one HTML file that needs nothing else, and prints on one A4 sheet.

Its lists and texts have a greatest length, and the wheel takes the room left, so any table fits.
"""

import datetime as dt
from collections.abc import Sequence
from html import escape
from importlib.resources import files

from elsp.analysis.comparison.case import Case, make_case
from elsp.analysis.comparison.case.figures import Figure
from elsp.charts.manager_page.wheel import wheel_section
from elsp.model.units import shorten
from elsp.reports.comparison import case as words
from elsp.work.study import Inputs, Result

_LONGEST_NAME = 70
_LONGEST_SENTENCE = 420  # above any that ordinary names and units give
_OUT_OF_DATE = (
    "The inputs have changed since this wheel was made. All figures are for the old ones."
)
# Should a user's text ever get through unescaped, it still could neither run nor fetch anything.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_CROWDED = 1500  # letters of prose, above which smaller type leaves the wheel its room


def manager_page(inputs: Inputs, result: Result) -> str:
    """For the plan that `inputs` choose: against today's, or else top speed against slowed."""
    case = make_case(inputs, result)
    title = escape(
        f"Product wheel: {shorten(case.inputs.table.source or 'one line', _LONGEST_NAME)}"
    )
    worse, assumed = words.worse(case), words.cautions(case) + words.assumptions(case)
    letters = sum(map(len, worse + assumed))
    density = "crowded" if letters > _CROWDED else ""
    stale = f'<p class="stale"><b>Out of date.</b> {_OUT_OF_DATE}</p>' if case.out_of_date else ""
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{title}</title>
<style>{files(__name__).joinpath("page.css").read_text(encoding="utf-8")}</style>
</head>
<body class="{density}">
<header><span>{title}</span><span>Made with elsp, {dt.date.today():%d %b %Y}</span></header>
{stale}
<h1>{_sentence(words.headline(case))}</h1>
{_figures(case)}
<h2>What gets worse{"" if case.today else " with slowing"}</h2>
{_list(worse or ["Nothing among these figures."], "worse")}
{wheel_section(case)}
<h2>Assumptions</h2>
{_list(assumed, "assumed")}
</body>
</html>
"""


def _sentence(text: str) -> str:
    return escape(shorten(text, _LONGEST_SENTENCE))


def _list(sentences: Sequence[str], kind: str) -> str:
    return f'<ul class="{kind}">{"".join(f"<li>{_sentence(s)}</li>" for s in sentences)}</ul>'


def _figures(case: Case) -> str:
    before, after = case.names
    heads = (
        f'<th></th><th class="before">{before}</th><th class="after">{after}</th><th>Change</th>'
    )
    rows = "\n".join(map(_row, case.figures))
    return f'<table class="figures"><tr>{heads}<th></th></tr>\n{rows}</table>'


def _row(figure: Figure) -> str:
    values = "".join(f"<td>{figure.text(value)}</td>" for value in (figure.before, figure.after))
    if figure.part:
        change = f"<td>{escape(figure.change_text)}</td><td></td>"
        return f'<tr class="part"><th>{figure.label}</th>{values}{change}</tr>'
    tone = "up" if figure.change > 0 else "down" if figure.change else ""
    label = f"{figure.label} <small>{escape(shorten(figure.unit, 24))}</small>"
    change = f'<td class="{tone}">{escape(figure.change_text)}</td>'
    return f"<tr><th>{label}</th>{values}{change}<td>{_bars(figure)}</td></tr>"


def _bars(figure: Figure) -> str:
    """In SVG, since browsers leave backgrounds out of a print."""
    longest = max(figure.before, figure.after) or 1
    bars = "".join(
        f'<rect class="{side}" y="{y}" height="6" width="{100 * value / longest:.1f}"/>'
        for side, y, value in (("before", 0, figure.before), ("after", 7, figure.after))
    )
    return f'<svg viewBox="0 0 100 13" aria-hidden="true">{bars}</svg>'
