"""One line's sheet. Its texts have a greatest length, and the wheel takes the room that is left."""

from html import escape

from elsp.analysis.comparison.case import Case
from elsp.charts.manager_page.sheet import bullets, sentence, sheet, sheet_title
from elsp.charts.manager_page.trade import trade_section
from elsp.charts.manager_page.wheel import wheel_section
from elsp.model.units import shorten
from elsp.reports.comparison import case as words
from elsp.reports.comparison import lived, verdict
from elsp.reports.comparison.figures import ComparedFigure, case_figures, column_names

_OUT_OF_DATE = (
    '<p class="stale"><b>Out of date.</b> The inputs have changed since this wheel was made. All '
    "figures are for the old ones.</p>"
)
_CROWDED = 1500  # letters of prose, above which smaller type leaves the wheel its room


def line_sheet(case: Case, note: str = "") -> str:
    """Write one line's sheet as HTML.

    The verdict leads, then the trade against today's plan. `note` joins the assumptions.
    """
    trade, proposed = case.trade, verdict.proposed_text(case)
    altered, cautions = words.altered(case), words.other_cautions(case)
    worse, assumed = words.worse(case), [note, *cautions, *words.assumptions(case)]
    leading = trade_section(trade, case) if trade and case.today and not case.out_of_date else ""
    parts = [
        _OUT_OF_DATE * case.out_of_date,
        f"<h1>{sentence(verdict.headline(case))}</h1>",
        f"<p>{sentence(proposed)}</p>" * bool(proposed),
        f'<p class="altered">{" ".join(map(sentence, altered))}</p>' * bool(altered),
        leading,
        _figures(case),
        _lived(case),
    ]
    if worse or case.today:
        parts.append(f"<h2>What gets worse{' with slowing' * case.about_slowing}</h2>")
        parts.append(bullets(worse or ["Nothing among these figures."], "worse"))
    parts += [wheel_section(case), "<h2>Assumptions</h2>", bullets(assumed, "assumed")]
    crowded = bool(leading) or sum(map(len, altered + worse + assumed)) > _CROWDED
    return sheet(sheet_title(case), parts, crowded)


def _figures(case: Case) -> str:
    before, after = column_names(case)
    heads = f'<th class="after">{after}</th>'
    if before:
        heads = f'<th class="before">{before}</th>{heads}<th>Change</th><th></th>'
    rows = "\n".join(_row(figure, bool(before)) for figure in case_figures(case))
    return f'<table class="figures"><tr><th></th>{heads}</tr>\n{rows}</table>'


def _lived(case: Case) -> str:
    """Both plans on the plant's own sales, and against random demand."""
    if (both := case.lived) is None:
        return ""
    line, table = case.proposed.line, ""
    answer, *said = lived.lived_summary(line, both)
    if rows := lived.history_rows(line, both):
        head = "".join(f"<th>{escape(header)}</th>" for header in rows[0])
        body = "".join(
            f"<tr><th>{name}</th>{''.join(f'<td>{escape(cell)}</td>' for cell in cells)}</tr>"
            for name, *cells in (map(str, row.values()) for row in rows)
        )
        table = f'<table class="figures lived"><tr>{head}</tr>{body}</table>'
        table += f'<p class="caption">{lived.SAME_WEEKS}</p>'
    elif peak := lived.peak_text(both):
        said.append(peak)
    text = f"<b>{sentence(answer)}</b> {' '.join(map(sentence, said))}"
    return f'<h2>Will it hold?</h2><p class="caption">{text}</p>{table}'


def _row(figure: ComparedFigure, compared: bool) -> str:
    cells = f"<td>{figure.text(figure.after)}</td>"
    if compared:
        tone = "" if figure.part or not figure.change else "up" if figure.change > 0 else "down"
        change = f'<td class="{tone}">{escape(figure.change_text)}</td>'
        cells = f"<td>{figure.text(figure.before)}</td>{cells}{change}<td>{_bars(figure)}</td>"
    if figure.part:
        return f'<tr class="part"><th>{figure.label}</th>{cells}</tr>'
    return (
        f"<tr><th>{figure.label} <small>{escape(shorten(figure.unit, 24))}</small></th>{cells}</tr>"
    )


def _bars(figure: ComparedFigure) -> str:
    """In SVG, since browsers leave backgrounds out of a print."""
    if figure.part or figure.before is None:
        return ""
    longest = max(figure.before, figure.after) or 1
    bars = "".join(
        f'<rect class="{side}" y="{y}" height="6" width="{100 * value / longest:.1f}"/>'
        for side, y, value in (("before", 0, figure.before), ("after", 7, figure.after))
    )
    return f'<svg viewBox="0 0 100 13" aria-hidden="true">{bars}</svg>'
