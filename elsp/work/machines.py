"""Steps between machines. Each has its own settings, wheel and week, and one of them is open."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, replace

from elsp.model.week import WorkingWeek
from elsp.tables.attachments import Offer
from elsp.tables.labels import Labels
from elsp.tables.reading.machines import ALL, machine_names, plant_machines
from elsp.tables.table import WORKING_TIME, Plant, Table
from elsp.work.scenario import MachineWork, Scenario

# These say what the table's figures mean, so they are the same on every machine.
_ON_EVERY_MACHINE = ("carrying_rate", "currency", "time_name", "conversions")
# These describe one machine, so they never become the plant's just by being typed first.
_OF_ONE_MACHINE = ("line", "efficiency", "max_load")
# What a machine's week takes from the plant's when it is first opened.
_PLANT_WEEK = (
    *("start", "start_time", "weeks", "days", "day_start", "closed", "frozen_days"),
    *("counted_on", "forecast", "orders", "batches"),
)


def names(work: Scenario) -> list[str]:
    """The table's machines. Empty for someone with one line."""
    found = machine_names(work.inputs.table)
    return found if len(found) > 1 else []


def can_assign(work: Scenario) -> bool:
    """Whether the table names several machines, if only as other places for its products."""
    return len(plant_machines(work.inputs.table)) > 1


def open_name(work: Scenario) -> str:
    """As the table spells it. Empty while no machine is chosen."""
    return _spelled(work.inputs.table, work.inputs.plant.line)


def _spelled(table: Table, name: str) -> str:
    name = name.strip()
    return Labels(plant_machines(table)).find(name) or (ALL if name.lower() == ALL else name)


def plant_settings(work: Scenario) -> Plant:
    """What a machine starts from. The first machine that is set up fills the gaps in it."""
    own = work.inputs.plant
    if not open_name(work):
        return own
    defaults = work.defaults or Plant()
    if not work.machines:
        given = [name for name, text in asdict(defaults).items() if text]
        given += WORKING_TIME if set(given) & set(WORKING_TIME) else ()
        gaps = asdict(own).keys() - {*given, *_OF_ONE_MACHINE}
        defaults = _with_fields(defaults, own, gaps)
    return _with_fields(defaults, own, _ON_EVERY_MACHINE)


def _with_fields(plant: Plant, source: Plant, fields: Iterable[str]) -> Plant:
    return replace(plant, **{name: getattr(source, name) for name in fields})


def switch_machine(work: Scenario, name: str) -> Scenario:
    """Open another machine as it was left, or with the plant's and the workbook's settings."""
    inputs, leaving = work.inputs, open_name(work)
    name = _spelled(inputs.table, name)
    if name == leaving:
        return work
    defaults, machines = plant_settings(work), dict(work.machines)
    if leaving:
        machines[leaving] = MachineWork(inputs.plant, inputs.settings, work.result, work.week)
    machine = machines.pop(name, None) or _new_machine(work, defaults, name)
    plant = _with_fields(machine.plant, defaults, _ON_EVERY_MACHINE)
    return replace(
        work,
        inputs=replace(inputs, plant=plant, settings=machine.settings),
        result=machine.result,
        week=machine.week,
        machines=machines,
        defaults=defaults,
    )


def _new_machine(work: Scenario, defaults: Plant, name: str) -> MachineWork:
    plant = replace(defaults, line=name)
    plant = plant.with_offers(offer for offer in work.inputs.table.offers if offer.machine)
    if not open_name(work):  # work on a table that had one line until now goes on
        return MachineWork(plant, work.inputs.settings, work.result, work.week)
    week = WorkingWeek(**{field: getattr(work.week, field) for field in _PLANT_WEEK})
    return MachineWork(plant, work.inputs.settings, None, week)


def machine_work(work: Scenario) -> dict[str, Scenario]:
    """The work as it is with each of the table's machines open."""
    return {name: switch_machine(work, name) for name in names(work)}


def on_machine(work: Scenario, name: str, step: Callable[[Scenario], Scenario]) -> Scenario:
    """Take a step on one machine. The one that was open stays open."""
    return switch_machine(step(switch_machine(work, name)), open_name(work) or name)


def with_settings(plant: Plant, texts: Mapping[str, str]) -> Plant:
    """Working time that is given one way takes the place of what was given the other way."""
    if texts.get("shifts"):
        plant = replace(plant, hours_per_week="", days_per_week="")
    elif texts.get("hours_per_week"):
        plant = replace(plant, shifts="", stops="", cleans="")
    return replace(plant, **texts)


def set_settings(work: Scenario, texts: Mapping[str, str]) -> Scenario:
    """For the open machine. With none open, they are the plant's."""
    return replace(work, inputs=replace(work.inputs, plant=with_settings(work.inputs.plant, texts)))


def set_plant_settings(work: Scenario, texts: Mapping[str, str]) -> Scenario:
    """For every machine, and for those that are opened later."""
    return _with_every_plant(work, lambda plant: with_settings(plant, texts))


def share_settings(work: Scenario) -> Scenario:
    """The open machine's settings become those of the plant, and of every other machine."""
    own, settings = work.inputs.plant, work.inputs.settings
    work = _with_every_plant(work, lambda plant: replace(own, line=plant.line))
    machines = {name: replace(each, settings=settings) for name, each in work.machines.items()}
    return replace(work, machines=machines)


def _with_every_plant(work: Scenario, change: Callable[[Plant], Plant]) -> Scenario:
    return replace(
        work,
        inputs=replace(work.inputs, plant=change(work.inputs.plant)),
        machines={name: replace(m, plant=change(m.plant)) for name, m in work.machines.items()},
        defaults=change(plant_settings(work)) if names(work) else None,
    )


def waiting_offers(table: Table, plant: Plant) -> list[Offer]:
    """The workbook's settings for what has not been set. A machine's own replace the plant's."""
    machine = _spelled(table, plant.line)
    own = {offer.setting for offer in table.offers if machine and offer.machine == machine}
    offers = [o for o in table.offers if o.machine == (machine if o.setting in own else "")]
    timed = any(getattr(plant, name).strip() for name in ("shifts", "hours_per_week"))
    waiting = [offer for offer in offers if not getattr(plant, offer.setting).strip()]
    if timed and not any(offer.setting in ("shifts", "hours_per_week") for offer in waiting):
        return waiting
    return [offer for offer in offers if offer in waiting or offer.setting in WORKING_TIME]


def use_workbook_settings(work: Scenario) -> Scenario:
    """On every machine. The workbook's working time replaces the whole of another."""
    table = work.inputs.table
    return _with_every_plant(work, lambda plant: plant.with_offers(waiting_offers(table, plant)))
