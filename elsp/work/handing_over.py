"""The step that turns the schedule on screen into a record, and what the floor then holds."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import partial

from elsp.model.dated import DatedSchedule
from elsp.model.facts import REMEMBERED, Made
from elsp.model.records import Handover, Holder, MachineRecord, RunList
from elsp.model.week import DatedRun, Issue
from elsp.work import machines, moving
from elsp.work.plant_schedule import plant_schedule, warehouse
from elsp.work.scenario import Scenario

_STARTS_KEPT = 2  # this one's schedule, and the one before for when a move is taken back


def hand_over(work: Scenario, every_machine: bool = False, to_erp: bool = True) -> Scenario:
    """Record the open machine's schedule, or all, as what the floor has, and the ERP too."""
    work = work.dated()
    if every_machine or warehouse(work):
        plant = plant_schedule(work)
        schedules = (
            plant.machines if every_machine else {work.machine: plant.seen_from(work.machine)}
        )
        # Room was shared out among proposals. They stay as they are, now that one is a record.
        for name in plant.machines.keys() - schedules.keys() if plant.shared_out else ():
            kept = replace(plant.machines[name].week, issued=plant.machines[name].record)
            work = machines.on_machine(work, name, partial(Scenario.with_week, week=kept))
    else:
        schedules = {work.machine: work.schedule}
    work = moving.with_stock_dated(work)
    # Each machine's list is compared with what the others had until now.
    before = {n: machines.switch_machine(work, n) if n != work.machine else work for n in schedules}
    news = any(is_news(before[name], schedule) for name, schedule in schedules.items())
    for name, schedule in schedules.items():
        own = before[name]
        erp = with_list(own, schedule, True, news) if to_erp else holder(own, of_erp=True)
        step = partial(_recorded, issue=schedule.record, floor=with_list(own, schedule), erp=erp)
        work = machines.on_machine(work, name, step)
    return work


def _recorded(work: Scenario, issue: Issue, floor: Holder, erp: Holder) -> Scenario:
    """With this schedule as the open machine's record."""
    records = work.records
    last = records.machines.get(work.machine)
    holders = holder(work), holder(work, of_erp=True)
    is_theirs = work.handovers and work.handovers[-1].schedule == issue
    if not is_theirs or (floor, erp) != holders:  # Undo knows the later record by its serial
        serial = records.last_serial + 1
        earlier = (h for h in (last.handovers if last else ()) if h.schedule.now < issue.now)
        record = MachineRecord((*earlier, Handover(issue, serial))[-_STARTS_KEPT:], floor, erp)
        by_machine = records.machines | {work.machine: record}
        records = replace(records, machines=by_machine, last_serial=serial)
    own = replace(work.own, issued=None, previous=None, missed=())
    return replace(work, own=own, records=records.with_numbers(issue.last_numbers))


def holder(work: Scenario, of_erp: bool = False, machine: str | None = None) -> Holder:
    """What the floor or the ERP has of the open machine's runs, or of another's."""
    record = work.records.machines.get(work.machine if machine is None else machine)
    return (record.erp if of_erp else record.floor) if record else Holder()


def is_news(work: Scenario, schedule: DatedSchedule) -> bool:
    """Whether the ERP has another list of the open machine's runs than this schedule's."""
    return with_list(work, schedule, of_erp=True) != holder(work, of_erp=True)


def with_list(
    work: Scenario, schedule: DatedSchedule, of_erp: bool = False, with_news: bool = False
) -> Holder:
    """The floor or the ERP, once it has the open machine's schedule.

    The same list twice is the same file again. But `with_news` of another machine it is a new
    file, in which this machine's orders are unchanged.
    """
    held, others = holder(work, of_erp), sorted(work.records.machines.keys() - {work.machine})
    theirs = [holder(work, of_erp, name) for name in others]
    lists = filter(None, (listed for each in theirs for listed in (each.before, each.now)))
    taken_over = {run.number for listed in lists for run in listed.runs}
    hosted = {run.number for other in work.machines.values() for run in other.own.firm}
    new = _given(held, schedule, work.facts.made, hosted - taken_over, taken_over)
    if new is held:
        return replace(held, before=held.now, arrived=()) if with_news else held
    elsewhere = _held_by(work, others, of_erp)
    numbers = (run.number for run in (new.now.runs if new.now else ()))
    return replace(new, arrived=tuple(elsewhere[n] for n in numbers if n in elsewhere))


def _held_by(work: Scenario, names: Iterable[str], of_erp: bool) -> dict[str, tuple[str, DatedRun]]:
    """The runs that the floor or the ERP has under these machines, by number."""
    found: dict[str, tuple[str, DatedRun]] = {}
    for name in names:
        other = holder(work, of_erp, name)
        just_replaced = other.now and other.now.start == work.facts.first_day
        lists = filter(None, (other.before if just_replaced else None, other.now))
        runs = (*other.done, *(run for listed in lists for run in listed.runs))
        found |= {run.number: (name, run) for run in runs}
    return found


def _given(
    holder: Holder,
    schedule: DatedSchedule,
    made: Mapping[str, Made],
    on_their_way: Collection[str],
    taken_over: Collection[str],
) -> Holder:
    """The floor or the ERP, once it has this schedule. The same list twice changes nothing.

    Runs `on_their_way` to another machine are remembered until its list has `taken_over`.
    Otherwise nobody would cancel one that is given up meanwhile.
    """
    last = holder.now
    held: Collection[str] = {run.number for run in last.runs} if last else ()
    runs = (r for r in schedule.record.runs if r.setup_start < schedule.end or r.number in held)
    now = RunList(schedule.week.first_day, schedule.end, tuple(runs))
    if not last:
        return Holder(now)
    if (last.start, last.runs) == (now.start, now.runs):
        return holder
    listed, oldest = {run.number for run in now.runs}, schedule.start - REMEMBERED
    done = (
        run
        for run in (*holder.done, *last.runs)
        if run.number not in listed and run.end >= oldest
        if run.number in on_their_way or (run.number in made and not made[run.number].is_cut_short)
    )
    settled = {*made, *on_their_way, *taken_over}
    open_again = (run for run in holder.done if run.number not in settled)
    return Holder(now, replace(last, runs=(*open_again, *last.runs)), tuple(done))


def with_records_of(work: Scenario, other: Scenario) -> Scenario:
    """The work, with all that the other has handed over since the two parted."""
    records = work.records.joined(other.records, set(work.inputs.table.names()))
    return work if records == work.records else replace(work, records=records)


def schedule_missing(work: Scenario, other: Scenario) -> bool:
    """Whether a schedule was handed over, on any machine, that the other work does not hold."""
    theirs = [record.handovers[-1].schedule for record in other.records.machines.values()]
    return any(r.handovers[-1].schedule not in theirs for r in work.records.machines.values())
