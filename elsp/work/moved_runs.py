"""Giving one run to another machine, as after a breakdown. Its product stays where it was."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from elsp.model.dated import DatedSchedule
from elsp.model.errors import ElspError, InputError
from elsp.model.line import title_of
from elsp.model.units import listing, shorten
from elsp.model.week import DatedRun, FirmRun
from elsp.scheduling import edits
from elsp.tables.labels import Labels
from elsp.work import machines, shares
from elsp.work.scenario import Scenario


class Offer(NamedTuple):
    """A run of the open machine that `machine` could make sooner: from `start` to `end`."""

    run: DatedRun
    machine: str
    start: dt.datetime
    end: dt.datetime


def takers(work: Scenario, run: DatedRun) -> list[str]:
    """The other machines that can make this run of the open one."""
    table = work.inputs.table
    able = list(shares.of_product(table, run.product)) or shares.able_machines(table, run.product)
    return [name for name in able if name != work.machine] if work.machine in able else []


def offers(work: Scenario, schedule: DatedSchedule) -> Iterator[Offer]:
    """For each product that runs out: its next run, on every machine that would end it sooner."""
    short = dict.fromkeys(spell.product for spell in schedule.shortages)
    for product in short:
        run = next((run for run in schedule.record.runs if run.product == product), None)
        if run is None or run not in schedule.runs:
            continue
        for name in takers(work, run):
            try:
                firm, end = _placed(machines.switch_machine(work, name), run)
            except ElspError:  # it has no wheel or no working time yet
                continue
            if end < run.end:
                yield Offer(run, name, firm.start, end)


def move_run(work: Scenario, number: str, machine: str) -> Scenario:
    """Give a run to another machine.

    The run is frozen on that machine as soon as it is free, with its number and quantity.
    """
    source, run = _find(work, number.strip())
    able = takers(source, run)
    if not (target := Labels(able).find(machine)):
        title = shorten(title_of(source.basis.line, run.product), 40)
        fix = f"It can go to {listing(able, 12)}." if able else "No other machine can take it."
        raise InputError(f"Run {run.number} of {title} cannot go to '{shorten(machine)}'. {fix}")
    host = machines.switch_machine(work, target)
    firm = _placed(host, run)[0]
    week = edits.keep(host.schedule) if host.has_schedule else host.week
    steps = {
        source.machine: edits.give_away(source.schedule, run),
        target: edits.with_firm(week, firm),
    }
    for name, changed in steps.items():
        work = machines.on_machine(work, name, partial(Scenario.with_week, week=changed))
    if not shares.of_product(work.inputs.table, run.product):
        return work
    lent = shares.made_for_others(source.facts, source.machine, source.own.firm)
    owner = {run.number: lent.get(run.number, source.machine)}
    return work.with_facts(made_for=work.facts.made_for | owner)


def _find(work: Scenario, number: str) -> tuple[Scenario, DatedRun]:
    for own in machines.at_work(work).values():
        for run in own.schedule.runs if own.has_schedule else ():
            if run.number == number:
                return own, run
    raise InputError(
        f"No run of the weeks shown has the number '{shorten(number)}'. Check the number, or "
        "show more weeks."
    )


def _placed(host: Scenario, run: DatedRun) -> tuple[FirmRun, dt.datetime]:
    """The run as that machine would make it, and when it would end."""
    trial = FirmRun(run.product, run.start, run.quantity, run.rate)
    with_it = replace(host, own=replace(host.own, firm=(*host.own.firm, trial)))
    if not with_it.has_schedule:
        raise InputError(
            f"{shorten(host.machine)} has no wheel or no working time yet, so it cannot take a "
            "run. Plan that machine first."
        )
    line = with_it.basis.line
    timeline = host.week.timeline(line.units)
    frozen = [each for each in host.schedule.runs if each.firm] if host.has_schedule else []
    firm = edits.taken_in(line, timeline, host.own.on_line, frozen, run)
    ends = timeline.line_hours(firm.start) + firm.quantity / firm.rate
    return firm, timeline.moment(ends, ending=True)
