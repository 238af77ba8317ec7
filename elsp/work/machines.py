"""Steps between machines. Each has its own settings, wheel and week, and one of them is open."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, replace

from elsp.model.facts import WHOLE_PLANT
from elsp.model.week import MachineWeek
from elsp.tables.attachments import Offer
from elsp.tables.fields import STOCK_LIMITS
from elsp.tables.reading.machines import ALL, machine_names, plant_machines
from elsp.tables.reading.plant import read_plant
from elsp.tables.table import WORKING_TIME, Plant, Table
from elsp.work import shares
from elsp.work.scenario import MachineWork, Scenario

# These say what the table's figures mean, so they are the same on every machine.
_ON_EVERY_MACHINE = ("carrying_rate", "currency", "time_name", "conversions")
# These describe one machine, so they never become the plant's just by being typed first.
_OF_ONE_MACHINE = ("line", "efficiency", "max_load")
# What a machine's week takes from the open one's when it is first opened.
_USUAL_WEEK = ("days", "day_start", "frozen_days", "follow")


def names(work: Scenario) -> list[str]:
    """The table's machines. Empty for someone with one line."""
    found = machine_names(work.inputs.table)
    return found if len(found) > 1 else []


def can_assign(work: Scenario) -> bool:
    """Whether the table names several machines, if only as other places for its products."""
    return len(plant_machines(work.inputs.table)) > 1


def at_work(work: Scenario) -> dict[str, Scenario]:
    """The work with each machine open that has runs to make. One line is a plant of one."""
    table = work.inputs.table
    if work.machine == ALL or not can_assign(work):
        return {work.machine: work}
    firm = {name: each.own.firm for name, each in work.machines.items()}
    hosts = [
        n
        for n, runs in (firm | {work.machine: work.own.firm}).items()
        if shares.guests(table, n, runs)
    ]
    every = [*machine_names(table), *hosts] or [work.machine]
    return {name: switch_machine(work, name) for name in every}


def closure_scope(work: Scenario) -> str:
    """Whose a closure is, unless the planner says that it is the whole plant's."""
    return work.machine if can_assign(work) and work.machine != ALL else WHOLE_PLANT


def plant_settings(work: Scenario) -> Plant:
    """What a machine starts from. The first machine that is set up fills the gaps in it."""
    own = work.inputs.plant
    if not (own.line.strip() and can_assign(work)):
        return own
    defaults = work.defaults or Plant()
    if not work.machines:
        given = [name for name, text in asdict(defaults).items() if text]
        given += WORKING_TIME if set(given) & set(WORKING_TIME) else ()
        given += STOCK_LIMITS if work.defaults else ()  # a machine's limit may be only its share
        gaps = asdict(own).keys() - {*given, *_OF_ONE_MACHINE}
        defaults = _with_fields(defaults, own, gaps)
    return _with_fields(defaults, own, _ON_EVERY_MACHINE)


def plant_limits(work: Scenario) -> dict[str, float]:
    """Those limits on stock that are set for the plant as a whole."""
    values = read_plant(plant_settings(work), work.inputs.table, [])
    return {name: limit for name in STOCK_LIMITS if (limit := values.value(name))}


def _with_fields(plant: Plant, source: Plant, fields: Iterable[str]) -> Plant:
    return replace(plant, **{name: getattr(source, name) for name in fields})


def switch_machine(work: Scenario, name: str) -> Scenario:
    """Open another machine as it was left, or with the plant's and the workbook's settings."""
    inputs, leaving = work.inputs, work.machine
    name = shares.spelled(inputs.table, name)
    if name == leaving:
        return work
    defaults, machines = plant_settings(work), dict(work.machines)
    if leaving:
        named = replace(inputs.plant, line=inputs.plant.line.strip() or leaving)
        machines[leaving] = MachineWork(named, inputs.settings, work.result, work.own)
    machine = machines.pop(name, None) or _new_machine(work, defaults, name)
    plant = _with_fields(machine.plant, defaults, _ON_EVERY_MACHINE)
    return replace(
        work,
        inputs=replace(inputs, plant=plant, settings=machine.settings),
        result=machine.result,
        own=machine.own,
        records=work.records if leaving else work.records.renamed(leaving, name),
        machines=machines,
        defaults=defaults,
    )


def _new_machine(work: Scenario, defaults: Plant, name: str) -> MachineWork:
    plant = replace(defaults, line=name)
    plant = plant.with_offers(offer for offer in work.inputs.table.offers if offer.machine)
    if not work.machine:  # work on a table that had one line until now goes on
        return MachineWork(plant, work.inputs.settings, work.result, work.own)
    own = MachineWeek(**{field: getattr(work.own, field) for field in _USUAL_WEEK})
    return MachineWork(plant, work.inputs.settings, None, own)


def machine_work(work: Scenario) -> dict[str, Scenario]:
    """The work as it is with each of the table's machines open."""
    return {name: switch_machine(work, name) for name in names(work)}


def on_machine(work: Scenario, name: str, step: Callable[[Scenario], Scenario]) -> Scenario:
    """Take a step on one machine. The one that was open stays open."""
    return switch_machine(step(switch_machine(work, name)), work.machine or name)


def with_settings(plant: Plant, texts: Mapping[str, str]) -> Plant:
    """Lay these settings over the plant's.

    Working time that is given one way takes the place of what was given the other way.
    """
    if texts.get("shifts"):
        plant = replace(plant, hours_per_week="", days_per_week="")
    elif texts.get("hours_per_week"):
        plant = replace(plant, shifts="", stops="", cleans="")
    return replace(plant, **texts)


def set_settings(work: Scenario, texts: Mapping[str, str]) -> Scenario:
    """Change settings for the open machine. With none open, they are the plant's."""
    return replace(work, inputs=replace(work.inputs, plant=with_settings(work.inputs.plant, texts)))


def set_typed_settings(work: Scenario, texts: Mapping[str, str]) -> Scenario:
    """Change settings as `set_settings` does, but give a limit on stock to the whole plant."""
    limits = {name: text for name, text in texts.items() if name in STOCK_LIMITS and names(work)}
    work = set_settings(work, texts)
    return set_plant_settings(work, limits) if limits else work


def set_plant_settings(work: Scenario, texts: Mapping[str, str]) -> Scenario:
    """Change settings for every machine, and for those that are opened later."""
    return with_every_plant(work, lambda plant: with_settings(plant, texts))


def share_settings(work: Scenario) -> Scenario:
    """The open machine's settings become the plant's and every machine's. Limits on stock stay."""
    own, settings = work.inputs.plant, work.inputs.settings
    work = with_every_plant(work, lambda plant: _with_fields(own, plant, ("line", *STOCK_LIMITS)))
    machines = {name: replace(each, settings=settings) for name, each in work.machines.items()}
    return replace(work, machines=machines)


def with_every_plant(work: Scenario, change: Callable[[Plant], Plant]) -> Scenario:
    """Apply one change to every machine's settings, and to the plant's."""
    return replace(
        work,
        inputs=replace(work.inputs, plant=change(work.inputs.plant)),
        machines={name: replace(m, plant=change(m.plant)) for name, m in work.machines.items()},
        defaults=change(plant_settings(work)) if names(work) or work.machines else None,
    )


def waiting_offers(table: Table, plant: Plant) -> list[Offer]:
    """The workbook's settings for what has not been set. A machine's own replace the plant's."""
    machine = shares.spelled(table, plant.line)
    own = {offer.setting for offer in table.offers if machine and offer.machine == machine}
    offers = [o for o in table.offers if o.machine == (machine if o.setting in own else "")]
    timed = any(getattr(plant, name).strip() for name in ("shifts", "hours_per_week"))
    waiting = [offer for offer in offers if not getattr(plant, offer.setting).strip()]
    if timed and not any(offer.setting in ("shifts", "hours_per_week") for offer in waiting):
        return waiting
    return [offer for offer in offers if offer in waiting or offer.setting in WORKING_TIME]


def use_workbook_settings(work: Scenario) -> Scenario:
    """Take the workbook's settings on every machine.

    The workbook's working time replaces the whole of another.
    """
    table = work.inputs.table
    return with_every_plant(work, lambda plant: plant.with_offers(waiting_offers(table, plant)))
