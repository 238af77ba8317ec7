"""The stock count, typed or uploaded."""

import streamlit as st

from elsp.analysis.basis import Basis
from elsp.ui import grid


def by_hand(basis: Basis) -> None:
    """While the table cannot be read, its cells are mended on the Plan page."""
    if basis.today:
        with st.expander("Enter the stock on hand"), st.container(width=560):
            grid.edit_side_columns("on-hand", ["on_hand"])
