"""A file's questions and its account, drawn alike for the product table and for Monday's files."""

import html
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import streamlit as st

from elsp.model.units import count_text, shorten
from elsp.tables.account import AccountLine
from elsp.tables.questions import Question
from elsp.ui import choose, parts, pickers, state

_STYLE = Path(__file__).with_name("file_parts.css")
_QUESTION_WIDTH, _ANSWER_WIDTH = 640, 400


def key(name: str) -> str:
    """A key for a widget that must not outlive its file."""
    return f"file-{pickers.resets()}-{name}"


def ask(
    name: str,
    questions: Sequence[Question],
    answered: Callable[[dict[str, str]], object],
    cancel: Callable[..., None],
) -> None:
    """Draw all the questions of the file with this `name`, each with its likely answer ready."""
    picked: dict[str, str] = state.recall(key("picked")) or {}

    def pick(point: str, value: str) -> None:
        state.remember(key("picked"), (state.recall(key("picked")) or {}) | {point: value})

    def go_on() -> None:
        chosen = state.take(key("picked")) or {}
        answered({each.key: chosen.get(each.key, each.likely) for each in questions})

    count = count_text(len(questions), "question") if questions[1:] else "One question"
    said = "The likely answers are filled in. Check them." if questions[1:] else "Check the answer."
    parts.say(
        f"{said} What you answer is saved with your work.", lead=f"{count} about {shorten(name)}."
    )
    for each in questions:
        question(each, picked.get(each.key, each.likely), partial(pick, each.key))
    with st.container(horizontal=True):
        st.button("Use these answers", "answer-file", type="primary", on_click=go_on)
        st.button("Cancel", "cancel-file", on_click=cancel)


def question(asked: Question, chosen: str, choose_one: Callable[[str], object]) -> None:
    """Draw one question, with its answers to choose from."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        with st.container(width=_QUESTION_WIDTH):
            parts.say(asked.message)
        choose.dropdown(
            "Answer",
            asked.labels,
            format_func=asked.labels.__getitem__,
            label_visibility="collapsed",
            width=_ANSWER_WIDTH,
            **state.bound(key(asked.key), chosen, lambda value: value and choose_one(value)),
        )


def account(lines: Sequence[AccountLine]) -> None:
    """A topic is named once, beside the first of its lines."""
    rows, topics = [], ["", *(line.topic for line in lines)]
    for line, before in zip(lines, topics, strict=False):
        tone = ' class="elsp-mind"' if line.warning else ""
        topic = "" if line.topic == before else line.topic
        rows.append(f"<tr><th>{topic}</th><td{tone}>{html.escape(line.text)}</td></tr>")
    st.html(_STYLE)
    st.html(f'<table class="elsp-account">{"".join(rows)}</table>')
