"""All that must be answered or put right before the line can be planned, in one place."""

from collections.abc import Sequence
from typing import Literal

import streamlit as st

from elsp.model.attributes import SETTINGS
from elsp.model.calendar import read_pattern
from elsp.model.errors import Fault, InputError
from elsp.tables.questions import Answer, Question
from elsp.ui import choose, loading, parts, pickers, state
from elsp.ui.line import boxes, working_time

_MOST_BUTTONS = 4
_MOST_LISTED = 3  # more faults than this go into a table
_ANSWER_WIDTH = 400


def _faults() -> Sequence[Fault]:
    try:
        _ = state.work().inputs.reading
    except InputError as error:
        return error.faults
    return ()


def show() -> None:
    """Draw all that must be answered or put right before planning."""
    waiting = loading.is_asking()
    faults = () if waiting else _faults()
    asked = [fault for fault in faults if isinstance(fault, Question)]
    with st.container():
        if waiting:
            with st.container(key="line-questions"):
                loading.file_questions()
        elif asked:
            with st.container(key="line-questions"):
                count = "One question" if len(asked) == 1 else f"{len(asked)} questions"
                st.markdown(f"**{count} before this line can be planned**")
                with st.container():
                    working_time.offers("offers")
                    for question in asked:
                        if not question.typed:
                            _choice(question)
                _typed([question for question in asked if question.typed])
        else:
            working_time.offers("offers")
    with st.container():
        _mend([fault for fault in faults if not isinstance(fault, Question)])


def _apply(answer: Answer | None) -> None:
    inputs = state.work().inputs
    try:
        if answer and answer.apply:
            table, plant = answer.apply(inputs.table, inputs.plant)
            state.update_inputs("answer", table=table, plant=plant)
    except InputError as error:
        state.refuse(error)


def _key(question: Question, part: object) -> str:
    """Half-typed answers must not outlive their table."""
    return f"ask-{pickers.resets()}-{question.key}-{part}"


def _choice(question: Question) -> None:
    answers = question.answers
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        with st.container(width="stretch"):
            parts.say(question.message)
        if len(answers) <= _MOST_BUTTONS and all(parts.fits_a_button(a.label) for a in answers):
            for at, answer in enumerate(answers):
                kind: Literal["primary", "secondary"] = (
                    "primary" if answer.value == question.likely else "secondary"
                )
                st.button(
                    answer.label, _key(question, at), type=kind, on_click=_apply, args=(answer,)
                )
            return
        _likely(question)
        _dropdown(question, "Or choose" if question.likely else "Choose", _ANSWER_WIDTH)


def _likely(question: Question) -> None:
    if likely := question.answer(question.likely):
        label, key = parts.literal(likely.label), _key(question, "likely")
        st.button(label, key=key, type="primary", on_click=_apply, args=(likely,))


def _dropdown(question: Question, placeholder: str, width: int) -> None:
    answers = question.answers
    choose.action(
        "Answer",
        range(len(answers)),
        _key(question, "list"),
        lambda at: _apply(answers[at]),
        format_func=lambda at: answers[at].label,
        placeholder=placeholder,
        label_visibility="collapsed",
        width=width,
    )


def _typed(questions: list[Question]) -> None:
    """Each answer counts as soon as its box is left.

    An answered question leaves an empty place, or the boxes below it would be made anew, and lose
    what is being typed in them.
    """
    by_key = {question.key: question for question in questions}
    places = list(dict.fromkeys([*state.recall("typed questions", []), *by_key]))
    state.remember("typed questions", places)
    for key in places:
        with st.container():
            if key in by_key:
                _typed_row(by_key[key])


def _typed_row(question: Question) -> None:
    setting, example, key = SETTINGS.get(question.key), question.example, _key(question, "text")
    if question.key == "hours_per_week":
        example += ", or shifts such as Mon-Fri 06:00-22:00"
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        with st.container(width="stretch"):
            parts.say(question.message)
        _likely(question)
        if question.answers and not setting:  # a setting's one answer is the workbook's offer
            _dropdown(question, "Choose a column", 240)
        st.text_input(
            f"Answer: {setting.label if setting else question.key.removeprefix('column-')}",
            placeholder=f"e.g. {example}" if setting else example,
            label_visibility="collapsed",
            width=_ANSWER_WIDTH // 2 if question.likely else _ANSWER_WIDTH,
            **state.typed(key, "", lambda text: _answer_with(question, text.strip())),
        )
    if fault := state.fault(key):
        parts.refuse(fault, "Not taken:")


def _answer_with(question: Question, text: str) -> None:
    inputs = state.work().inputs
    if question.key == "hours_per_week" and text[:1].isalpha():
        read_pattern(text)
        state.update_plant("answer", shifts=text)
    elif text and question.typed:
        table, plant = question.typed(inputs.table, inputs.plant, text)
        state.update_inputs("answer", table=table, plant=plant)


def _mend(faults: list[Fault]) -> None:
    """A bad setting comes with its box, whichever section is open."""
    by_setting: dict[str, list[str]] = {}
    for fault in faults:
        by_setting.setdefault(fault.setting, []).append(fault.message)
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
    first = next(fault for fault in faults if not fault.setting)
    section = "Products" if first.changeovers is None else "Changeovers"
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
