"""Cost against stock: the plans of a trade, with today's plan and the limits."""

from dataclasses import dataclass

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from elsp.analysis.comparison.trade import Trade, tradable
from elsp.analysis.plan.figures import limited_stock
from elsp.analysis.sweeps.sweep import Range
from elsp.charts.style import RATE_COLOURS, RED, faded, finish, plain
from elsp.model.plan import Plan
from elsp.model.stock_limits import StockSetting, limits_broken
from elsp.model.units import number
from elsp.planning.today import Today
from elsp.reports.comparison.trade import plan_caption, stock_title

CURVE, TODAY, CURRENT = RATE_COLOURS["fixed"], "#D98A00", "#2F9E5F"
_MARGIN = 0.07  # of an axis, at each end
_LEAST_MARGIN = 0.015  # of its values, so that a small difference does not fill the chart


@dataclass(frozen=True)
class TradePanel:
    """The plans against one measure of stock, as (stock, cost) in the units shown.

    `most` is the limit in force, and `allowed` says which of the plans keep every limit.
    """

    limit: StockSetting
    title: str
    points: list[tuple[float, float]]
    current: tuple[float, float]
    today: tuple[float, float] | None
    most: float | None
    allowed: list[bool]

    @property
    def _marked(self) -> list[tuple[float, float]]:
        return [*self.points, self.current, *filter(None, [self.today])]

    @property
    def stock_range(self) -> Range:
        return _padded([stock for stock, _ in self._marked] + [*filter(None, [self.most])])

    @property
    def cost_range(self) -> Range:
        return _padded([cost for _, cost in self._marked])


def _padded(values: list[float]) -> Range:
    room = max(_MARGIN * (max(values) - min(values)), _LEAST_MARGIN * max(values))
    return min(values) - room, max(values) + room


def trade_panels(trade: Trade, current: Plan, today: Today | None) -> list[TradePanel]:
    """Set the plans of a trade against each measure of stock.

    First against the stock that was limited, then the same plans against the other measure.
    """
    line, factor, panels = current.line, current.line.units.cost.factor, []
    allowed = [not limits_broken(line, plan) for plan in trade.plans]
    for limit in sorted(tradable(line), key=lambda limit: limit != trade.limit):
        *points, own, now = (
            (limited_stock(plan, limit), trade.cost(plan) * factor)
            for plan in (*trade.plans, current, today.plan if today else current)
        )
        title, most = stock_title(line, limit), getattr(line, limit)
        panels.append(TradePanel(limit, title, points, own, now if today else None, most, allowed))
    return panels


def trade_chart(trade: Trade, current: Plan, today: Today | None) -> go.Figure:
    """Draw cost against stock.

    The points of the plans carry their position in the trade as `customdata`.
    """
    panels, units = trade_panels(trade, current, today), current.line.units
    widths = [0.6, 0.4][: len(panels)]
    figure = make_subplots(
        1, len(panels), shared_yaxes=True, column_widths=widths, horizontal_spacing=0.03
    )
    for column, panel in enumerate(panels, 1):
        for trace in _traces(panel, trade, first=column == 1):
            figure.add_trace(trace, 1, column)
        low, high = panel.stock_range
        if panel.most:
            at = {"row": 1, "col": column}
            figure.add_vrect(panel.most, high, fillcolor=faded(RED, 0.08), line_width=0, **at)
            figure.add_vline(
                panel.most,
                line={"color": RED, "dash": "dash", "width": 1.5},
                annotation={"text": f"limit: {number(panel.most, 3)}", "font_color": RED},
                annotation_position="top left",
                **at,
            )
        figure.update_xaxes(title_text=plain(panel.title), range=[low, high], row=1, col=column)
    figure.update_xaxes(tickformat=",~r", fixedrange=True)
    figure.update_yaxes(tickformat=",~r", fixedrange=True, range=panels[0].cost_range)
    cost = units.cost.title(units.cost_name.capitalize())
    return finish(figure, 320, y=cost, hovermode="closest", legend_itemclick=False)


def _traces(panel: TradePanel, trade: Trade, first: bool) -> list[go.Scatter]:
    steady = {"unselected": {"marker": {"opacity": 1}}, "showlegend": first}
    symbols = ["circle" if allowed else "circle-open" for allowed in panel.allowed]
    traces = [
        go.Scatter(
            name="The proposed wheel" if panel.today else "The chosen plan",
            x=[panel.current[0]],
            y=[panel.current[1]],
            mode="markers",
            marker={"symbol": "circle-open", "size": 22, "color": CURRENT, "line_width": 3},
            hoverinfo="skip",
            **steady,
        ),
        go.Scatter(
            name="Plans: click one to choose it",
            x=[stock for stock, _ in panel.points],
            y=[cost for _, cost in panel.points],
            customdata=[[at] for at in range(len(panel.points))],
            mode="lines+markers" if first else "markers",
            line={"color": CURVE, "width": 2},
            marker={"color": CURVE, "size": 12, "symbol": symbols},
            hovertext=[plain(plan_caption(trade, plan, panel.limit), 90) for plan in trade.plans],
            hoverinfo="text",
            **steady,
        ),
    ]
    if panel.today:
        diamond = go.Scatter(
            name="Today's plan",
            x=[panel.today[0]],
            y=[panel.today[1]],
            mode="markers",
            marker={"symbol": "diamond", "size": 18, "color": TODAY},
            hoverinfo="skip",
            **steady,
        )
        traces.insert(0, diamond)  # beneath the plans, so that it takes no click from them
    return traces
