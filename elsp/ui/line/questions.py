"""All that must be answered or put right before the line can be planned, in one place."""

import re
from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from elsp.model.attributes import SETTINGS
from elsp.model.calendar import read_pattern
from elsp.model.errors import Fault, InputError
from elsp.tables.errors import Answer, Question
from elsp.tables.table import Plant, Table
from elsp.ui import choose, loading, parts, state
from elsp.ui.line import boxes, working_time

_MOST_BUTTONS = 4
_MOST_LISTED = 3  # more faults than this go into a table
_ANSWER_WIDTH = 400
# A button reads Markdown and a dropdown does not, so only such words may go on a button.
_PLAIN = re.compile(r"[^\W_]+(?:(?:[ /'-]|[,:] |[,.](?=\d))[^\W_]+)*")
_OPTIONS = {setting.option: name for name, setting in SETTINGS.items()}


def _faults() -> Sequence[Fault]:
    try:
        _ = state.work().inputs.reading
    except InputError as error:
        return error.faults
    return ()


def show() -> None:
    waiting = state.recall("which sheet")
    faults = () if waiting else _faults()
    asked = [fault for fault in faults if isinstance(fault, Question)]
    offered = any(question.key in SETTINGS and question.typed for question in asked)
    state.remember("offers asked", offered)
    with st.container():
        if waiting:
            with st.container(key="line-questions"):
                loading.sheet_question()
                st.button("Cancel", on_click=state.take, args=("which sheet",))
        elif asked:
            with st.container(key="line-questions"):
                count = "One question" if len(asked) == 1 else f"{len(asked)} questions"
                st.markdown(f"**{count} before this line can be planned**")
                with st.container():
                    if offered:
                        working_time.offers("offers-above")
                    for question in asked:
                        if not question.typed:
                            _choice(question)
                _typed([question for question in asked if question.typed])
    with st.container():
        _mend([fault for fault in faults if not isinstance(fault, Question)])


def _apply(answer: Answer | None) -> None:
    inputs = state.work().inputs
    try:
        if answer:
            table, plant = answer.apply(inputs.table, inputs.plant)
            state.update_inputs("answer", table=table, plant=plant)
    except InputError as error:
        state.refuse(error)


def _key(question: Question, part: object) -> str:
    """Half-typed answers must not outlive their table."""
    return f"ask-{state.recall('uploads', 0)}-{question.key}-{part}"


def _choice(question: Question) -> None:
    answers = question.answers
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        with st.container(width="stretch"):
            parts.say(question.message)
        if len(answers) <= _MOST_BUTTONS and all(_PLAIN.fullmatch(a.label) for a in answers):
            for at, answer in enumerate(answers):
                st.button(answer.label, key=_key(question, at), on_click=_apply, args=(answer,))
            return
        choose.dropdown(
            "Answer",
            range(len(answers)),
            format_func=lambda at: answers[at].label,
            placeholder="Choose",
            label_visibility="collapsed",
            width=_ANSWER_WIDTH,
            **state.bound(
                _key(question, "list"), None, lambda at: _apply(None if at is None else answers[at])
            ),
        )


def _typed(questions: list[Question]) -> None:
    """One form, so that an answer does not move the box in which the next is being typed."""
    if not questions:
        return
    with st.form("answers", border=False):
        for question in questions:
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                with st.container(width="stretch"):
                    parts.say(question.message)
                _typed_boxes(question)
        with st.container(horizontal=True, horizontal_alignment="right"):
            st.form_submit_button("Use these answers", on_click=_submit, args=(questions,))


def _typed_boxes(question: Question) -> None:
    setting, example = SETTINGS.get(question.key), question.example
    if question.answers and not setting:  # a setting's one answer is the workbook's offer
        st.selectbox(
            "Answer",
            range(len(question.answers)),
            None,
            format_func=lambda at: question.answers[at].label,
            key=_key(question, "list"),
            placeholder="Choose a column",
            label_visibility="collapsed",
            width=240,
        )
    if question.key == "hours_per_week":
        example += ", or shifts such as Mon-Fri 06:00-22:00"
    st.text_input(
        f"Answer: {setting.label if setting else question.key.removeprefix('column-')}",
        key=_key(question, "text"),
        placeholder=f"e.g. {example}" if setting else example,
        label_visibility="collapsed",
        width=_ANSWER_WIDTH,
    )


def _submit(questions: list[Question]) -> None:
    inputs, faults = state.work().inputs, list[Fault]()
    table, plant = inputs.table, inputs.plant
    for question in questions:
        try:
            table, plant = _answered(question, table, plant)
        except InputError as error:
            faults += error.faults
    state.update_inputs("answer", table=table, plant=plant)
    if faults:
        state.refuse(InputError(*faults), "Not taken:")


def _answered(question: Question, table: Table, plant: Plant) -> tuple[Table, Plant]:
    chosen = state.widget_value(_key(question, "list"))
    text = (state.widget_value(_key(question, "text")) or "").strip()
    if chosen is not None:
        return question.answers[chosen].apply(table, plant)
    if not (text and question.typed):
        return table, plant
    if question.key == "hours_per_week" and text[0].isalpha():
        read_pattern(text)
        return table, replace(plant, shifts=text)
    return question.typed(table, plant, text)


def _mend(faults: list[Fault]) -> None:
    """A bad setting comes with its box, whichever section is open."""
    by_setting: dict[str, list[str]] = {}
    for fault in faults:
        by_setting.setdefault(_OPTIONS.get(fault.flag.partition(" ")[0], ""), []).append(
            fault.message
        )
    others = by_setting.pop("", [])
    for name, messages in by_setting.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            with st.container(width="stretch"):
                parts.say(messages, "error")
            st.text_input(
                f"Correct: {SETTINGS[name].label}",
                label_visibility="collapsed",
                width=_ANSWER_WIDTH,
                **boxes.bound(name, f"mend-{name}"),
            )
    if not others:
        return
    names = [f"'{matrix.name}'" for matrix in state.work().inputs.table.changeovers]
    section = "Changeovers" if others[0].startswith(tuple(names)) else "Products"
    many = len(others) > _MOST_LISTED
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(width="stretch"):
            said = f"{len(others):,} things, listed below." if many else others
            parts.say(said, "error", "To put right:")
        if state.recall("line-section") != section:
            st.button(
                f"Show the {section.lower()}",
                on_click=state.remember,
                args=("line-section", section),
            )
    if many:
        parts.table([{"What is wrong": message} for message in others], most_rows=5)
