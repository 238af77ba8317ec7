"""Each product's demand history, its service level, and later uploads of stock or demand."""

import pandas as pd
import streamlit as st

from elsp.model.attributes import Field
from elsp.model.units import listing
from elsp.tables.reading.machines import rows_on_line
from elsp.tables.reading.patterns import Pattern, patterns
from elsp.tables.table import label_key
from elsp.tables.vocabulary import SWITCH_WORDS
from elsp.ui import parts, pickers, state
from elsp.ui.line import boxes, opening, products

_MOST_ROWS = 8


def show() -> None:
    """Draw the Demand and stock section."""
    table = state.work().inputs.table
    with st.container(horizontal=True, vertical_alignment="bottom"):
        with st.container(width=180):
            boxes.row("service_level")
        with st.container(width="stretch"):
            parts.say(
                "Safety stock is sized from it, for each product with a demand deviation and no "
                "level of its own. A product made to order (yes, or MTO) gets none.",
                "quiet",
            )
        key = pickers.key("line-update")
        with st.popover("New stock or demand", icon=":material/update:", key=key):
            label = "A stock count, new demand, a forecast or orders. You see its effect first."
            pickers.show(label, "update", opening.open_files)
    history = state.memo("patterns", (table,), lambda: patterns(table))
    left, right = st.columns([6, 7], gap="medium") if history else (st.container(), st.container())
    with left:
        if history:
            _history(history)
    with right:
        if history:
            products.edit_fields("demand", ("on_hand",), ("service_level", "make_to_order"))
        elif table.column("demand_sd"):
            present: tuple[Field, ...] = ("demand", "demand_sd", "on_hand")
            products.edit_fields("demand", present, ("service_level", "make_to_order"))
        else:
            products.edit_fields("demand", ("demand", "on_hand"), ("make_to_order",))
            products.add_column("add-demand", ("demand_sd", "on_hand"))


def _titles() -> dict[str, str]:
    """Of the products on the line: each code with its description."""
    inputs = state.work().inputs
    names, titles = inputs.table.names(), inputs.table.titles()
    rows = rows_on_line(inputs.table, inputs.plant)
    return {names[row]: titles[row] for row in rows}


def _made_to_order() -> set[str]:
    table = state.work().inputs.table
    cells = zip(table.names(), table.cells("make_to_order"), strict=True)
    return {name for name, cell in cells if SWITCH_WORDS.get(label_key(cell))}


def _history(history: list[Pattern]) -> None:
    """Flagged products first, and then the least steady."""
    titles, kept = _titles(), state.work().inputs.table.history
    own = sorted(
        (p for p in history if p.product in titles), key=lambda p: (not p.flag, -p.variability)
    )
    if not (own and kept):
        return
    frame = pd.DataFrame(
        {
            "Product": [titles[p.product] for p in own],
            "History": [[round(x / max(p.amounts), 3) for x in p.amounts] for p in own],
            "Variability": [100 * p.variability for p in own],
            "Pattern": [p.flag or "none" for p in own],
        }
    )
    config = {
        "History": st.column_config.BarChartColumn(
            y_min=0, y_max=1, width=140, help="Each product's bars are scaled to its own peak."
        ),
        "Variability": st.column_config.NumberColumn(
            format="%.0f%%", help="The standard deviation of one period's demand, over its mean."
        ),
    }
    height = parts.ROW_HEIGHT * (min(len(own), _MOST_ROWS) + 1) + 5
    st.dataframe(
        frame, hide_index=True, column_config=config, height=height, row_height=parts.ROW_HEIGHT
    )
    flagged: dict[str, list[str]] = {}
    to_order = _made_to_order()
    for pattern in own:
        if pattern.flag and not (pattern.flag == "sporadic" and pattern.product in to_order):
            flagged.setdefault(pattern.advice, []).append(titles[pattern.product])
    said = [f"{listing(names, 3)}: {advice}" for advice, names in flagged.items()]
    span = f"{len(kept.periods):,} periods, from {kept.periods[0]} to {kept.periods[-1]}."
    parts.say([*said, span] if said else f"No trend or season shows in the {span}", "quiet")
