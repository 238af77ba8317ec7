"""A count, a forecast or orders on their way in: the questions, the account, and one click."""

import datetime as dt
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import streamlit as st

from elsp.model.errors import ElspError
from elsp.model.units import shorten
from elsp.reports.week import account as report
from elsp.reports.week.machines import plant_verdict
from elsp.tables.questions import Question
from elsp.ui import file_parts, parts, pickers, state
from elsp.work import monday_files
from elsp.work.monday_files import GivenAs, TakenFile
from elsp.work.scenario import Scenario

_WAITING = "waiting file"
_MOST_CHOICES_SHOWN = 12
Step = Callable[[Scenario], Scenario]


@dataclass(frozen=True)
class _Waiting:
    """`first` are the steps that come before the file, and are taken with it."""

    data: bytes | str
    name: str
    kind: GivenAs
    first: tuple[Step, ...] = ()
    step: str = ""
    answers: Mapping[str, str] = field(default_factory=dict)
    counted_on: dt.date | None = None


def offer(
    data: bytes | str, name: str, kind: GivenAs, first: Step | None = None, step: str = ""
) -> None:
    """Have `review` show the file. `step` names it for the Undo button."""
    state.remember(_WAITING, _Waiting(data, name, kind, (first,) if first else (), step))
    pickers.reset()
    state.take("notice")


def receive(data: bytes | str, name: str) -> bool:
    """Catch one of Monday's files that was given as a table.

    True if it is one of Monday's files instead.
    """
    if kind := monday_files.kind_of(state.work(), data, name):
        offer(data, name, kind)
    return bool(kind)


def waiting(kind: GivenAs | None = None) -> bool:
    """Whether a file, of any kind or of this one, has still to be taken or cancelled."""
    file = state.recall(_WAITING)
    return bool(file) and kind in (None, file.kind)


def picker(label: str, kind: GivenAs) -> None:
    """Draw an upload box for Monday's files."""
    pickers.show(label, f"monday-{kind}", lambda files: offer(*files[0], kind))


def _outcome(file: _Waiting) -> TakenFile | ElspError:
    def read() -> TakenFile | ElspError:
        try:
            work = state.work()
            for step in file.first:
                work = step(work)
            return monday_files.take_file(
                work,
                file.data,
                file.name,
                file.kind,
                file.answers,
                counted_on=file.counted_on,
            )
        except ElspError as error:
            return error

    return state.memo("monday file", (state.work(), file), read)


def review() -> None:
    """Draw a waiting file's questions and account.

    Draws nothing unless a file is waiting, and draws it only once on a page.
    """
    file = state.recall(_WAITING)
    if not file or state.recall("file reviewed") == state.recall("draws"):
        return
    state.remember("file reviewed", state.recall("draws"))
    with st.container(border=True, key="monday-file"):
        with st.spinner("Reading the file…"):
            outcome = _outcome(file)
        if isinstance(outcome, TakenFile):
            _account(outcome)
            return
        asked = [each for each in outcome.faults if isinstance(each, Question) and not each.typed]
        if asked:
            file_parts.ask(file.name, asked, _answer, _close)
            return
        if isinstance(question := outcome.faults[0], Question) and question.typed:
            parts.say(question.message, lead=f"One question about {shorten(file.name)}.")
            shown = state.typed(file_parts.key(question.key), "", partial(_reply, question))
            st.text_input("Your answer", placeholder=question.example, width=320, **shown)
            if slip := state.fault(file_parts.key(question.key)):
                parts.refuse(slip)
        else:
            parts.refuse(outcome, "Nothing was changed.")
        st.button("Cancel", "cancel-file", on_click=_close)


def _change(**changes: object) -> None:
    if file := state.recall(_WAITING):
        state.remember(_WAITING, replace(file, **changes))


def _answer(answers: Mapping[str, str]) -> None:
    if file := state.recall(_WAITING):
        _change(answers={**file.answers, **answers})


def _answer_one(key: str, value: str) -> None:
    _answer({key: value})


def _reply(question: Question, text: str) -> None:
    """The product table's own questions, such as how many cases make a pallet, change a setting."""

    def settle(work: Scenario) -> Scenario:
        assert question.typed is not None
        table, plant = question.typed(work.inputs.table, work.inputs.plant, text)
        return replace(work, inputs=replace(work.inputs, table=table, plant=plant))

    if text.strip() and (file := state.recall(_WAITING)):
        settle(state.work())  # which refuses a slip, while it can still be mended
        _change(first=(*file.first, settle))


def _account(taken: TakenFile) -> None:
    parts.say("Nothing changes until you take it.", lead=report.headline(taken))
    changed = report.changed_rows(taken)
    left, right = st.columns([3, 2], gap="medium") if changed else (st.container(), st.container())
    with left:
        file_parts.account(report.account_lines(taken))
    with right:
        if changed:
            parts.say(report.changed_title(taken), "quiet")
            parts.grid(changed)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = f"Take this {report.KIND_NAMES[taken.kind]}"
        st.button(label, "take-file", type="primary", on_click=_take)
        st.button("Cancel", "cancel-file", on_click=_close)
        if taken.kind == "count" and taken.work.inputs.table.has_units:
            _date_box(taken)
        verdict = st.container(width="stretch")
    if settled := list(taken.answers.settled.values()):
        with st.expander("Read it another way"):
            for each in settled[:_MOST_CHOICES_SHOWN]:
                file_parts.question(each, each.likely, partial(_answer_one, each.key))
    with verdict:  # last, since the first schedule may have to be compiled
        _verdict(taken.work)


def _date_box(taken: TakenFile) -> None:
    def dated(day: dt.date | None) -> None:
        _change(counted_on=day)

    st.date_input(
        "Counted on",
        width=125,
        **parts.DATE_BOX,
        **state.bound(file_parts.key("counted-on"), taken.counted_on, dated),
    )


def _verdict(work: Scenario) -> None:
    try:
        verdict, short = plant_verdict(work)
    except ElspError as error:
        parts.refuse(error, "If you take it, no schedule can be made.")
    else:
        parts.say(verdict, "warning" if short else "good", "If you take it:")


def _take() -> None:
    """Read afresh if need be, since the click may also have committed a typed box."""
    file = state.recall(_WAITING)
    if file and isinstance(taken := _outcome(file), TakenFile):
        state.take_step(file.step or report.KIND_NAMES[taken.kind], taken.work)
        _close()


def _close() -> None:
    state.take(_WAITING)
    state.take("memo:monday file")
