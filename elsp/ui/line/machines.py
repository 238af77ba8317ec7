"""Which product on which machine: find the moves, take or leave each, and get every wheel."""

import streamlit as st

from elsp.model.errors import InputError
from elsp.model.plant_plan import PlantPlan
from elsp.reports import plant as words
from elsp.tables.fields import STOCK_LIMITS
from elsp.tables.reading.placements import Placement
from elsp.ui import choose, jobs, parts, state
from elsp.work import assignment, machines
from elsp.work.scenario import Scenario

_FINDING, _TAKING = "assign", "take assignment"
_LIMITS = {"max_pallets": "Pallets, whole plant", "max_stock_value": "Stock value, whole plant"}
_MOST_IN_VIEW, _LIST_HEIGHT = 6, 250  # a longer list of moves scrolls


def _question(work: Scenario) -> object:
    """All that an assignment rests on. It stays the same whichever machine is open."""
    each = machines.machine_work(work).values()
    return work.inputs.table, [(own.inputs.plant, own.inputs.settings) for own in each]


def show() -> None:
    """Draw the Machines section."""
    work = state.work()
    try:
        placed = state.memo("placements", (work.inputs.table,), lambda: assignment.placed(work))
    except InputError:
        parts.say("First settle what the top of this page asks.", "info")
        return
    if taking := jobs.current(_TAKING):
        _follow_taking(taking)
        return
    _controls(placed)
    job = jobs.current(_FINDING)
    if job is None or job.about != _question(work):
        jobs.forget(_FINDING)
        parts.say(words.what_can_move(placed), "quiet")
        _wheels_in_force(work)
    elif not jobs.follow(job, _FINDING, lambda: _status(job), lambda: None):
        if job.error:
            parts.say(" ".join(fault.message for fault in job.error.faults), "error")
        else:
            _answer(job.items[0])


def _controls(placed: list[Placement]) -> None:
    table, free = state.work().inputs.table, [p.product for p in placed if len(p.machines) > 1]
    titles = table.titles_by_name()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if free:
            most = state.view("most-moves", None)
            st.number_input(
                "Most products to move", 0, len(placed), placeholder="any", width=110, **most
            )
            kept = [name for name in state.work().kept_products if name in free]
            choose.several(
                "Keep on today's machine",
                free,
                format_func=lambda name: titles.get(name, name),
                placeholder="No product",
                **state.bound("kept-products", kept, _keep),
            )
        for name, label in _LIMITS.items():
            if table.column(STOCK_LIMITS[name]):
                _limit_box(name, label)
        label = "Find the best moves" if free else "Plan every machine"
        if parts.pressed(label, "find-moves", type="primary", icon=":material/swap_horiz:"):
            _find(state.recall("most-moves") if free else 0, {})


def _keep(products: list[str]) -> None:
    state.update("choice of kept products", kept_products=tuple(products))


def _refused(plant: PlantPlan) -> set[str]:
    """The products whose move is unticked. That keeps them, in later searches too."""
    return {move.product for move in plant.moves}.intersection(state.work().kept_products)


def _limit_box(name: str, label: str) -> None:
    def changed(text: str) -> None:
        state.take_step("setting", machines.set_plant_settings(state.work(), {name: text}))

    text = getattr(machines.plant_settings(state.work()), name)
    st.text_input(label, placeholder="none", width=170, **state.bound(f"all-{name}", text, changed))


def _find(most_moves: int | None, pins: assignment.Pins) -> None:
    work = state.work()
    jobs.start(_FINDING, _question(work), assignment.find, work, most_moves, pins, spreads=True)


def _status(job: jobs.Job[PlantPlan]) -> tuple[float, str]:
    step, steps = (job.latest.step, job.latest.steps) if job.latest else (0, 1)
    return step / max(1, steps), "Trying assignments, and planning each machine's wheel…"


def _answer(plant: PlantPlan) -> None:
    left = _refused(plant)
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(width="stretch"):
            parts.say(words.headline(plant), "good")
        if left:
            st.button("Work out the ticked moves", type="primary", on_click=_price, args=(plant,))
        else:
            label = "Take these moves" if plant.moves else "Use these wheels"
            st.button(label, type="primary", on_click=_take, args=(plant,))
    long = len(plant.moves) > _MOST_IN_VIEW
    with st.container(height=_LIST_HEIGHT if long else "content", border=False, gap=None):
        for at, move in enumerate(plant.moves):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                _tick(at, move.product, move.product not in left)
                parts.say(words.move_sentence(plant, move))
    parts.grid(words.machine_rows(plant))
    parts.say(words.FINE_PRINT, "quiet")


def _tick(at: int, product: str, taken: bool) -> None:
    def changed(take: bool) -> None:
        others = [name for name in state.work().kept_products if name != product]
        _keep(others if take else [*others, product])

    tick = state.bound(f"take-move-{at}", taken, changed)
    st.checkbox(f"Take move {at + 1}", label_visibility="collapsed", **tick)


def _price(plant: PlantPlan) -> None:
    """Every product is pinned: where a ticked move puts it, or else where it is."""
    left = _refused(plant)
    pins: dict[str, str | None] = {each.product: None for each in assignment.placed(state.work())}
    _find(None, pins | {m.product: m.target for m in plant.moves if m.product not in left})


def _take(plant: PlantPlan) -> None:
    work, found = state.work(), jobs.current(_FINDING)
    if found and found.about == _question(work) and not _refused(plant):
        jobs.start(_TAKING, work, assignment.with_wheels, work, plant, spreads=True)


def _follow_taking(job: jobs.Job[Scenario]) -> None:
    """Work that has changed while the wheels were being made is not overwritten."""
    if jobs.follow(job, _TAKING, lambda: (0.5, "Giving each machine its wheel…"), lambda: None):
        return
    jobs.forget(_TAKING)
    if job.error:
        state.refuse(job.error)
    elif job.about != state.work():
        state.notify("The work changed while the moves were being made. Take them again.", True)
    else:
        found = jobs.current(_FINDING)
        jobs.forget(_FINDING)
        state.load(job.items[0], "assignment")
        if found and found.items and found.items[0].moves:
            state.notify(words.taken_notice(found.items[0]))
    st.rerun()


def _wheels_in_force(work: Scenario) -> None:
    if plant := assignment.in_force(work):
        parts.grid(words.machine_rows(plant))
        parts.say(words.over_the_limits(work, plant), "warning")
        label = "Every machine has its wheel. See their weeks"
        st.page_link("pages/Run_list.py", label=label, icon=":material/arrow_forward:")
