"""The glossary and the references."""

from pathlib import Path

import streamlit as st


def show() -> None:
    """Draw the glossary and the references."""
    for title in ("Glossary", "References"):
        text = Path(__file__).with_name(f"{title.lower()}.md").read_text(encoding="utf-8")
        st.expander(title).markdown(text)
