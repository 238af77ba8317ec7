"""The wheel as static SVG, with its key."""

import math
from collections import Counter
from collections.abc import Sequence
from html import escape

from elsp.analysis.comparison.case import Case
from elsp.analysis.plan.figures import ProductFigures, product_figures
from elsp.analysis.plan.places import wheel_places
from elsp.charts.bars import CLEAN_COLOUR
from elsp.charts.marks import colours, family_colours, tags
from elsp.charts.wheel_geometry import Arc, WheelShape, point, wheel
from elsp.model.plan import Plan
from elsp.model.units import number, shorten
from elsp.reports.comparison.today import COSTED_AS
from elsp.reports.plan.wheel import occasional_texts, wheel_length_text

_HATCHED = "Slowed run", "Slow stretch"
_RADIUS = 200  # of the drawing, in its own units: the size for which labels are fitted
_WIDTH, _GUTTER = 836, 26  # of the wheel with its key, and between the two
_KEY_ROWS = 22  # as many as stand beside the wheel
_LONGEST_NAME = 60
_MEMBERS_IN_ROW, _MEMBER_NAME = 2, 24  # a family lists its products in small type, if they fit
_PATTERNS = (
    '<defs><pattern id="slow" width="7" height="7" patternUnits="userSpaceOnUse" '
    'patternTransform="rotate(45)"><rect width="2.5" height="7" fill="#fff" opacity=".6"/>'
    '</pattern><pattern id="occasional" width="5" height="5" patternUnits="userSpaceOnUse">'
    '<circle cx="2.5" cy="2.5" r="1.3" fill="#fff"/></pattern></defs>'
)


def wheel_section(case: Case) -> str:
    """Draw the wheel for a line's sheet.

    The wheel and its key are one picture, which shrinks into the room that the text leaves.
    """
    plan, drawn, side = case.proposed, wheel(case.proposed), 2 * _RADIUS
    return (
        f"<h2>The proposed wheel <small>{escape(plan.title)}</small></h2>\n"
        f'<p class="caption">{escape(_caption(plan, drawn))}</p>\n'
        f'<svg class="wheel" viewBox="0 0 {_WIDTH} {side}">{_drawing(drawn)}\n'
        f'<foreignObject x="{side + _GUTTER}" width="{_WIDTH - side - _GUTTER}" height="{side}">'
        f"<div>{_key(case)}</div></foreignObject></svg>"
    )


def _caption(plan: Plan, drawn: WheelShape) -> str:
    units, rings = plan.line.units, drawn.rings
    said = [f"{len(plan.runs):,} runs in a cycle of {wheel_length_text(plan)}, read clockwise."]
    if plan.wheel_length and plan.basic_period:
        said = [f"A wheel of {wheel_length_text(plan)}, read clockwise."]
    if drawn.from_clean:
        said.append("It begins after the clean, at the top.")
    if len(rings) > 1:
        of = f" (the first {len(rings)} of {drawn.ring_count:,})" * (drawn.ring_count > len(rings))
        said.append(f"Each ring is {units.duration(drawn.turn)}, from the rim inwards{of}.")
    if len(loads := plan.period_loads()) > 1:
        said.append(f"The fullest period is {max(loads):.0%} full.")
    hatched = ", hatched runs are slowed," * any(arc.kind in _HATCHED for arc in drawn.arcs)
    said.append(f"Dark marks are changeovers{hatched} and a thin line is idle time.")
    if occasional_texts(plan):
        said.append("A dotted place (*) is used only now and then.")
    return " ".join(said)


def small_wheel(plan: Plan) -> str:
    """Draw a small wheel with no labels, which could not be read at its size."""
    side = 2 * _RADIUS
    return f'<svg viewBox="0 0 {side} {side}">{_drawing(wheel(plan), labelled=False)}</svg>'


def _place(turns: float, radius: float) -> tuple[float, float]:
    x, y = point(turns, radius * _RADIUS)
    return round(x, 1), round(-y, 1)


def _outline(arc: Arc) -> str:
    """Each edge in two halves, since one SVG arc cannot make a whole turn."""

    def edge(radius: float, stops: Sequence[float], clockwise: int) -> str:
        size = f"A{radius * _RADIUS:.1f} {radius * _RADIUS:.1f} 0 0 {clockwise} "
        return size.join("{} {}".format(*_place(turns, radius)) for turns in stops)

    stops = arc.start, arc.middle[0], arc.end
    return f"M{edge(arc.outer, stops, 1)}L{edge(arc.inner, stops[::-1], 0)}Z"


def _drawing(drawn: WheelShape, labelled: bool = True) -> str:
    shapes, labels = [], []
    for arc in drawn.arcs:
        outline = _outline(arc)
        shapes.append(f'<path d="{outline}" fill="{arc.colour}"/>')
        if arc.kind in _HATCHED:
            shapes.append(f'<path d="{outline}" fill="url(#slow)"/>')
        if arc.kind == "Occasional run":
            shapes.append(f'<path d="{outline}" fill="url(#occasional)" class="occasional"/>')
        if arc.label:
            x, y = _place(*arc.middle)
            turned = f"translate({x} {y}) rotate({arc.angle})"
            labels.append(f'<text transform="{turned}">{escape(arc.label)}</text>')
    if drawn.from_clean:
        spoke = f"M0 {-_RADIUS}V{-drawn.hub * _RADIUS:.1f}"
        shapes.append(f'<path d="{spoke}" stroke="{CLEAN_COLOUR}" stroke-width="4"/>')
        labels.append(f'<text y="{12 - drawn.hub * _RADIUS:.1f}">Clean</text>')
    if len(drawn.rings) > 1:
        ends = (f"Outside: {drawn.rings[0]}", f"Inside: {drawn.rings[-1]}")
        labels += [
            f'<text y="{y}">{escape(end)}</text>' for y, end in zip((-9, 9), ends, strict=True)
        ]
    body = "\n".join([_PATTERNS, *shapes, *labels * labelled])
    return f'<g transform="translate({_RADIUS} {_RADIUS})">{body}</g>'


def _key(case: Case) -> str:
    """Every product. Where they are too many: the families, or else the costliest products."""
    line = case.proposed.line
    if len(line.products) > _KEY_ROWS and all(product.family for product in line.products):
        families = family_colours(line)
        if 1 < len(families) <= _KEY_ROWS:
            return _family_key(case.proposed, families)
    everything = product_figures(case.proposed)
    listed = everything
    if len(everything) > _KEY_ROWS:
        listed = sorted(everything, key=lambda figures: -figures.cost)[: _KEY_ROWS - 1]
    colour, tag, unit = colours(line), tags(line), shorten(line.units.interval.unit, 12)
    heads = [f"Today: every ({unit})"] * bool(case.today)
    heads += [f"{COSTED_AS} ({unit})"] * bool(case.today and case.today.moved)
    heads += [f"Every ({unit})", f"Mean per turn ({shorten(line.units.quantity, 12)})"]
    rows, occasional = [], occasional_texts(case.proposed)
    for figures in listed:
        name = figures.product.name
        short = f"<b>{escape(tag[name])}</b> " * (tag[name] != name)
        title = short + escape(shorten(figures.product.title, _LONGEST_NAME))
        title = "* " * (name in occasional) + title
        rows.append(_key_row(colour[name], title, _product_cells(case, figures)))
    if more := len(everything) - len(listed):
        note = f"And {more:,} more that cost less. The workbook lists them all."
        rows.append(f'<tr><th colspan="{len(heads) + 1}">{note}</th></tr>')
    return _key_table("Product", heads, rows)


def _product_cells(case: Case, figures: ProductFigures) -> list[str]:
    line, product = case.proposed.line, figures.product
    today = [case.today.typed[product.name]] if case.today else []
    if case.today and case.today.moved:
        today.append(product_figures(case.today.plan)[line.index[product.name]].interval)
    every = [number(time * line.units.interval.factor, 3) for time in (*today, figures.interval)]
    return [*every, number(product.demand * figures.interval, 3)]


def _family_key(plan: Plan, families: dict[str, str]) -> str:
    line = plan.line
    products = Counter(product.family for product in line.products)
    places = [plan.runs[p.runs[0]] for p in wheel_places(plan)] if plan.basic_period else plan.runs
    runs = Counter(line.products[line.index[run.product]].family for run in places)
    tag, rows = tags(line), []
    needed = sum(1 + math.ceil(count / _MEMBERS_IN_ROW) for count in products.values())
    listed, unit = needed <= _KEY_ROWS, line.units.interval
    every = {f.product.name: number(f.interval * unit.factor, 2) for f in product_figures(plan)}
    every |= {name: f"{every[name]}*" for name in occasional_texts(plan)}
    for name, colour in families.items():
        markup = escape(shorten(name, _LONGEST_NAME))
        rows.append(_key_row(colour, markup, [f"{products[name]:,}", f"{runs[name]:,}"]))
        members = [
            f"<b>{escape(tag[p.name])}</b> {escape(shorten(p.description or p.name, _MEMBER_NAME))}"
            f" ({every[p.name]})"
            for p in line.products
            if p.family == name and listed
        ]
        for at in range(0, len(members), _MEMBERS_IN_ROW):
            some = " · ".join(members[at : at + _MEMBERS_IN_ROW])
            rows.append(f'<tr><th colspan="3" style="font-size:.8em">{some}</th></tr>')
    about = f", and product (every so many {escape(shorten(unit.unit, 12))})" * listed
    return _key_table(f"Family{about}", ["Products", "Places in the wheel"], rows)


def _key_row(colour: str, markup: str, cells: Sequence[str]) -> str:
    swatch = f'<svg viewBox="0 0 1 1"><rect width="1" height="1" fill="{colour}"/></svg>'
    return f"<tr><th>{swatch}{markup}</th>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"


def _key_table(first: str, heads: Sequence[str], rows: Sequence[str]) -> str:
    head = f"<th>{first}</th>" + "".join(f"<td>{escape(text)}</td>" for text in heads)
    body = "\n".join(rows)
    return f'<table class="key"><thead><tr>{head}</tr></thead>\n{body}</table>'
