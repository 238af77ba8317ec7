"""Cost against stock as static SVG."""

import math
from collections.abc import Iterator
from html import escape

from elsp.analysis.comparison.case import Case
from elsp.analysis.comparison.trade import Trade
from elsp.analysis.sweeps.sweep import Range
from elsp.charts.manager_page.sheet import sentence
from elsp.charts.style import RED
from elsp.charts.trade import CURRENT, CURVE, TODAY, TradePanel, trade_panels
from elsp.model.units import number, round_number_above, shorten

# In the picture's own units. The plots lie between the top and the bottom, right of the cost axis.
_WIDTH, _HEIGHT, _LEFT, _TOP, _BOTTOM, _GUTTER = 836, 178, 74, 4, 144, 22
_FIRST_SHARE = 0.6  # of the width, where there are two panels
_MOST_TICKS = 5


def trade_section(trade: Trade, case: Case) -> str:
    """Draw the curve of cost against stock, as HTML with an SVG picture."""
    units, panels = case.proposed.line.units, trade_panels(trade, case.proposed, case.today)
    split = _LEFT + (_WIDTH - _LEFT) * _FIRST_SHARE
    places = [(_LEFT, split), (split + _GUTTER, _WIDTH)] if panels[1:] else [(_LEFT, _WIDTH)]
    cost = escape(shorten(units.cost.title(units.cost_name.capitalize()), 26))
    shapes = [f'<text transform="translate(7 {_BOTTOM / 2}) rotate(-90)">{cost}</text>']
    for panel, place in zip(panels, places, strict=True):
        shapes += _panel(panel, place, first=panel is panels[0])
    caption = "Each dot is a checked plan." + " A hollow one breaks a limit." * (
        not all(panels[0].allowed)
    )
    drawing = "\n".join(shapes)
    return (
        f'<svg class="trade" viewBox="0 0 {_WIDTH} {_HEIGHT}">{drawing}</svg>\n'
        f'<p class="caption">{sentence(caption)}</p>'
    )


def _ticks(low: float, high: float) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten."""
    step = round_number_above((high - low) / _MOST_TICKS)
    return [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _along(value: float, values: Range, places: Range) -> float:
    share = (value - values[0]) / (values[1] - values[0])
    return round(places[0] + share * (places[1] - places[0]), 1)


def _panel(panel: TradePanel, place: Range, first: bool) -> Iterator[str]:
    left, right = place

    def x(stock: float) -> float:
        return _along(stock, panel.stock_range, place)

    def y(cost: float) -> float:
        return _along(cost, panel.cost_range, (_BOTTOM, _TOP))

    def label(text: str, at: float, height: float, colour: str) -> str:
        """Beside its mark, on the side that has room."""
        side, shift = ("start", 11) if at < right - 90 else ("end", -11)
        style = f"fill:{colour};text-anchor:{side};font-weight:600"
        return f'<text x="{at + shift}" y="{max(height, _TOP + 5)}" style="{style}">{text}</text>'

    for cost in _ticks(*panel.cost_range):
        yield f'<path class="rule" d="M{left} {y(cost)}H{right}"/>'
        if first:
            yield f'<text class="cost" x="{left - 5}" y="{y(cost)}">{number(cost, 6)}</text>'
    for stock in (stock for stock in _ticks(*panel.stock_range) if x(stock) < _WIDTH - 20):
        yield f'<text x="{x(stock)}" y="{_BOTTOM + 10}">{number(stock, 6)}</text>'
    yield f'<path class="axis" d="M{left} {_TOP}V{_BOTTOM}H{right}"/>'
    title = escape(shorten(panel.title, 44))
    yield f'<text x="{(left + right) / 2}" y="{_BOTTOM + 26}">{title}</text>'
    if panel.most:
        yield f'<path d="M{x(panel.most)} {_TOP}V{_BOTTOM}" stroke="{RED}" stroke-dasharray="5 3"/>'
        yield label(f"Limit {number(panel.most, 3)}", x(panel.most), _TOP, RED)
    dots = [(x(stock), y(cost)) for stock, cost in panel.points]
    if first:
        path = "L".join(f"{across} {up}" for across, up in dots)
        yield f'<path d="M{path}" fill="none" stroke="{CURVE}" stroke-width="1.5"/>'
    for (across, up), allowed in zip(dots, panel.allowed, strict=True):
        look = f'fill="{CURVE if allowed else "#fff"}" stroke="{CURVE}"'
        yield f'<circle class="plan" cx="{across}" cy="{up}" r="4" {look}/>'
    across, up = x(panel.current[0]), y(panel.current[1])
    yield f'<circle cx="{across}" cy="{up}" r="8" fill="none" stroke="{CURRENT}" stroke-width="2"/>'
    yield label("Proposed", across, up - 11, CURRENT)
    if panel.today:
        across, up = x(panel.today[0]), y(panel.today[1])
        yield f'<path d="M{across - 7} {up}l7 -7l7 7l-7 7Z" fill="{TODAY}"/>'
        yield label("Today", across, up, TODAY)
