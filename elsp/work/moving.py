"""The steps to another start. Every machine moves on, from the runs that its crew was given."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from difflib import get_close_matches
from functools import partial

from elsp.model.errors import InputError
from elsp.model.facts import Made
from elsp.model.line import Line
from elsp.model.units import listing, shorten
from elsp.model.week import MachineWeek
from elsp.scheduling import edits, moving_on
from elsp.scheduling.due_runs import DueRun, WhatRan, corrected, not_due
from elsp.scheduling.firm_runs import as_firm
from elsp.scheduling.moving_on import When, starting, with_line_state
from elsp.tables.labels import Labels
from elsp.work import carried_stock, machines, shares
from elsp.work.digests import digest
from elsp.work.scenario import Scenario
from elsp.work.worked import Worked, moment_of, worked


def is_under_way(work: Scenario) -> bool:
    """Whether a schedule was handed over or edited, or a count dated, so that time can go on."""
    weeks = (work.own, *(machine.own for machine in work.machines.values()))
    counted = any(each.as_of for each in work.facts.stock.values())
    return bool(work.records.machines) or counted or any(each.issued for each in weeks)


def with_stock_dated(work: Scenario) -> Scenario:
    """Date the table's stock at the start.

    The table's stock holds for any start, until something is built on it. Then it is a count.
    """
    table, plant, start = work.inputs.table, work.inputs.plant, work.facts.first_day
    stock = shares.plant_stock(table, plant, work.facts)
    if not (new := {name: each for name, each in stock.items() if not each.as_of}):
        return work
    dated = {name: replace(each, counted_on=start, as_of=start) for name, each in new.items()}
    seen = {digest(shares.table_stock(table, plant)[0]): start}
    return work.dated().with_facts(stock=stock | dated, counts=seen | work.facts.counts)


def set_start(work: Scenario, when: When) -> Scenario:
    """Correct the start. Nothing is taken to have run, and nothing is dropped."""
    week = starting(work.week, when)
    work = with_stock_dated(work) if is_under_way(work) else work
    return work.with_facts(start=week.start, start_time=week.start_time)


def start_afresh(work: Scenario, when: When) -> Scenario:
    """Forget the open machine's last schedule, because it was not run. Its frozen runs go too."""
    own = replace(work.own, firm=(), holds=(), dropped=(), missed=(), in_progress=None)
    own = replace(own, issued=None, previous=None, void=work.records.last_serial)
    if len(machines.at_work(work)) > 1:
        others = {name: each for name, each in worked(work, when).items() if name != work.machine}
        work = _gone_on(work, when, others, {}) if moment_of(when) > work.facts.now else work
    return set_start(replace(work, own=own), when)


def set_line_state(work: Scenario, ran: WhatRan) -> Scenario:
    """Say what is on the open machine at the start, and how much of its run is left."""
    if ran.made:
        raise not_due(next(iter(ran.made)))
    week = with_line_state(work.week, _spelled(work, ran))
    return replace(work, own=replace(work.own, on_line=week.on_line, in_progress=week.in_progress))


def _spelled(work: Scenario, ran: WhatRan) -> WhatRan:
    if not ran.on_line:
        return ran
    line = (work.basis.line if work.has_schedule else work.inputs.reading.line).with_launches()
    require_known(line, [found := Labels(line.names).find(ran.on_line) or ran.on_line])
    return replace(ran, on_line=found)


def require_known(line: Line, names: Iterable[str]) -> None:
    """Refuse names that are no product of the line, and suggest the nearest."""
    faults = []
    for name in dict.fromkeys(name for name in names if name not in line.index):
        near = get_close_matches(str(name), line.names, 3) or line.names
        choices = listing([f"'{shorten(other)}'" for other in near])
        faults.append(f"There is no product '{shorten(str(name))}'. The line has {choices}.")
    if faults:
        raise InputError(*faults)


def move_on(work: Scenario, when: When, ran: Mapping[str, WhatRan] | None = None) -> Scenario:
    """Go to another start, on every machine. Each stock becomes what should be left by then.

    `ran` says, by machine, what did not go as planned. Under '', a quantity made may be any
    machine's, and the rest is the open one's.
    """
    then, ran = moment_of(when), ran or {}
    if then > work.facts.now and (plant := worked(work, when)):
        return _gone_on(work, when, plant, ran)
    work = _turned_back(work, when) if then < work.facts.now else set_start(work, when)
    for name, each in ran.items():
        work = machines.on_machine(work, name or work.machine, partial(set_line_state, ran=each))
    return work


def _by_machine(
    plant: Mapping[str, Worked], ran: Mapping[str, WhatRan], opened: str
) -> dict[str, WhatRan]:
    found, general = {name: ran.get(name, WhatRan()) for name in plant}, ran.get("", WhatRan())
    if opened in found and (general.on_line, general.in_progress) != (None, None):
        found[opened] = replace(general, made=found[opened].made)
    machine_of = {due.run.number: name for name, each in plant.items() for due in each.due}
    for number, quantity in general.made.items():
        if (name := machine_of.get(number)) is None:
            raise not_due(number)
        found[name] = replace(found[name], made={**found[name].made, number: quantity})
    return {name: _spelled(plant[name].work, each) for name, each in found.items()}


def _gone_on(
    work: Scenario, when: When, plant: Mapping[str, Worked], ran: Mapping[str, WhatRan]
) -> Scenario:
    ran = _by_machine(plant, ran, work.machine)
    plant = {name: replace(w, due=corrected(w.due, ran[name])) for name, w in plant.items()}
    begun = [due for each in plant.values() for due in each.due if due.begun]
    work = carried_stock.carried_on(with_stock_dated(work), when, plant)
    frozen_on = {r.number: name for name, w in plant.items() for r in w.work.own.firm if r.number}
    for name, each in plant.items():
        own = _week_after(each, when, ran[name], {due.run.number for due in begun})
        # A run that was given away may still be on this machine's list. Unless it was begun here,
        # it stays with the other machine.
        firm = (run for run in own.firm if run.begun or frozen_on.get(run.number, name) == name)
        own = replace(own, firm=tuple(firm))
        work = machines.on_machine(work, name, partial(Scenario.with_own, own=own))
    return set_start(work, when).with_facts(made=_booked(work, begun))


def _week_after(machine: Worked, when: When, ran: WhatRan, begun: set[str]) -> MachineWeek:
    """`begun` has the numbers of the runs that have begun, on any machine."""
    work, line = machine.work, machine.work.basis.line
    week = edits.keep(work.schedule) if machine.screen else work.week
    week = replace(week, firm=tuple(run for run in week.firm if run.number not in begun))
    week = with_line_state(moving_on.week_after(line, week, machine.runs, machine.due, when), ran)
    begins = week.timeline(line.units).begins
    # If nothing was due, the line has been shut since, and a run in progress has not been missed.
    waiting = (run for run in machine.runs if machine.due or run.reason != "carried over")
    passed = (run.number for run in waiting if run.setup_start < begins)
    missed = tuple(number for number in passed if number not in begun)
    own = replace(MachineWeek(**week.by_name()), missed=missed, previous=None)
    if not machine.screen:
        return own
    outrun = [each.serial for each in work.handovers if each.schedule.now <= work.facts.now]
    previous = replace(machine.screen, missed=missed)
    return replace(own, previous=previous, void=max(outrun, default=own.void))


def _booked(work: Scenario, begun: Iterable[DueRun]) -> dict[str, Made]:
    """What is made of each order, for as long as a record mentions it."""
    known = {run.number for record in work.records.machines.values() for run in record.runs}
    made = {number: each for number, each in work.facts.made.items() if number in known}
    for run, quantity, left in (each for each in begun if each.run.number):
        before = work.facts.made.get(run.number, Made(0.0)).quantity
        made[run.number] = Made(before + quantity, left, max(0.0, run.quantity - quantity - left))
    return made


def _turned_back(work: Scenario, when: When) -> Scenario:
    """What was made and sold since then is taken back, as far as it is remembered."""
    then = moment_of(when)
    runs = [run for record in work.records.machines.values() for run in record.runs]
    earlier = {run.number for run in runs if run.setup_start < then}
    made = {number: each for number, each in work.facts.made.items() if number in earlier}
    back = set_start(carried_stock.taken_back(work, when), when).with_facts(made=made)
    for name, later in machines.at_work(work).items():
        back = machines.on_machine(back, name, partial(_week_before, later=later, when=when))
    return back


def _week_before(work: Scenario, later: Scenario, when: When) -> Scenario:
    """A schedule that was handed over for that start is in force again."""
    # The rest of a run is no longer a run of its own, once its beginning is taken back.
    kept = (run for run in later.week.firm if not run.begun or run.number in work.facts.made)
    week = replace(later.week, firm=tuple(kept))
    week = moving_on.turned_back(week, week.issued or week.previous, when)
    own = replace(MachineWeek(**week.by_name()), missed=())
    if not ((given := work.given) and given.now == work.facts.now and given.runs):
        return work.with_own(own)
    firm = [as_firm(run) for run in given.runs if run.reason == "carried over"]
    firm += (run for run in own.firm if run.number not in {first.number for first in firm})
    return work.with_own(replace(own, issued=None, on_line=given.runs[0].after, firm=tuple(firm)))
