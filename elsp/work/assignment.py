"""Steps for a whole plant: find which product goes on which machine, and take the answer."""

from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from typing import Any

from elsp import tables, workers
from elsp.model.ceilings import PRODUCTS, require_within
from elsp.model.errors import CutShortError, InputError, NoPlanError
from elsp.model.plan import Plan
from elsp.model.plant_plan import PlantPlan
from elsp.model.policies import Policy, Rates
from elsp.model.search import Watcher
from elsp.model.units import listing, shorten, typed_number
from elsp.planning.assignment import Machine, Site, assign_products
from elsp.tables.fields import STOCK_LIMITS
from elsp.tables.labels import Labels
from elsp.tables.reading.machines import plant_machines
from elsp.tables.reading.placements import Placement, placements, with_moves
from elsp.tables.table import Table
from elsp.work import facts, machines, study, week
from elsp.work.scenario import Scenario
from elsp.work.study import Inputs, Result, Settings
from elsp.work.tables import begin

# A product's machine, or None for the one that it is on today.
Pins = Mapping[str, str | None]


def assign(
    source: "tables.Sources",
    policy: Policy = "basic-period",
    rates: Rates = "fixed",
    *,
    max_moves: int | None = None,
    pins: Pins | None = None,
    seed: int = 0,
    max_multiplier: int | None = None,
    whole_multipliers: bool = False,
    time_limit: float | None = None,
    on_progress: Watcher | None = None,
    **reading: Any,
) -> PlantPlan:
    """Give each product of a table one machine, and each machine its wheel, at the least cost.

    At most `max_moves` products leave today's machine. `pins` gives a product its machine, or None
    to keep it where it is. `reading` takes the keywords of `read_line`, such as `speeds` and
    `shifts`, and also `period` and `wheel_length`. Raises InputError for bad input, and NoPlanError
    if no assignment is found in which every machine has a wheel.
    """
    settings = Settings(policy, rates, seed, max_multiplier, whole_multipliers=whole_multipliers)
    work = begin(*tables.read_table(source, **reading), settings)
    return find(work, max_moves, pins, on_progress, time_limit)


def placed(work: Scenario) -> list[Placement]:
    """Where each product is made today, and where else it can be."""
    return placements(work.inputs.table, work.inputs.plant)


def widest_inputs(work: Scenario) -> dict[str, Inputs]:
    """By machine: its own settings, for every product that it can make, and the plant's limits."""
    shared, products = machines.plant_settings(work), placed(work)
    limits = {name: text for name in STOCK_LIMITS if (text := getattr(shared, name))}
    found = {}
    for name in plant_machines(work.inputs.table):
        own = machines.switch_machine(work, name).inputs
        if moves := {each.product: name for each in products if name in each.machines}:
            plant = replace(own.plant, **limits)
            found[name] = replace(own, table=with_moves(own.table, moves), plant=plant)
    return found


def _site(work: Scenario) -> Site:
    limits, found = machines.plant_limits(work), {}
    lifted: dict[str, Any] = dict.fromkeys(limits)
    for name, inputs in widest_inputs(work).items():
        line = replace(inputs.reading.line, **lifted)
        found[name] = Machine(line, inputs.settings.policy, inputs.settings.rates, inputs.options)
    return Site(found, {each.product: each.today for each in placed(work)}, **limits)


def find(
    work: Scenario,
    max_moves: int | None = None,
    pins: Pins | None = None,
    watcher: Watcher | None = None,
    time_limit: float | None = None,
) -> PlantPlan:
    """The cheapest assignment found, with its wheels. With no moves, just today's wheels.

    The work's kept products stay where they are, unless a pin says otherwise.
    """
    products = placed(work)
    fixed = {each.product: each.today for each in products if each.product in work.kept_products}
    fixed |= _fixed(products, pins or {})
    site = _site(work)
    if max_moves is not None:
        require_within("The number of moves", max_moves, 0, PRODUCTS)
        if (forced := len(site.moved({**site.today, **fixed}))) > max_moves:
            raise InputError(
                f"The pins move {forced} of the products, and at most {max_moves} may move. "
                "Allow more moves, or remove a pin."
            )
    return assign_products(site, max_moves, fixed, watcher, time_limit)


def in_force(work: Scenario) -> PlantPlan | None:
    """The machines' present wheels. None unless each has one, and none is out of date."""
    plans = {}
    for name, own in machines.machine_work(work).items():
        if not (result := own.fresh_result):
            return None
        plans[name] = result.plan(own.inputs.settings.rates)
    return PlantPlan(plans, (), plans, {name: plan.line.units for name, plan in plans.items()})


def _fixed(products: list[Placement], pins: Pins) -> dict[str, str]:
    by_name, fixed = {each.product: each for each in products}, {}
    for name, wanted in pins.items():
        if not (each := by_name.get(Labels(by_name).find(str(name)) or "")):
            near = get_close_matches(str(name), by_name, 3) or list(by_name)
            choices = listing([f"'{shorten(other)}'" for other in near])
            raise InputError(f"There is no product '{shorten(str(name))}' to pin. Try {choices}.")
        if not (machine := Labels(each.machines).find(wanted or each.today)):
            raise InputError(
                f"{shorten(each.product)} cannot run on '{shorten(wanted or '')}'. Pin it to one "
                f"of its machines: {listing([shorten(m) for m in each.machines], 12)}."
            )
        fixed[each.product] = machine
    return fixed


def _with_moves_made(work: Scenario, plant: PlantPlan) -> Scenario:
    """Each machine has its new products and its share of the limits, but no new wheel yet."""
    defaults, opened = machines.plant_settings(work), work.machine
    for move in plant.moves:
        work = machines.on_machine(work, move.source, partial(_leaving, product=move.product))
    table = with_moves(work.inputs.table, {move.product: move.target for move in plant.moves})
    work = replace(_with_stock_kept(work, table), defaults=defaults)
    for name in plant.units:
        work = machines.switch_machine(work, name)
        if plan := plant.machines.get(name):
            shared = (limit for limit in STOCK_LIMITS if getattr(defaults, limit))
            shares = {limit: typed_number(getattr(plan.line, limit), 12, "up") for limit in shared}
            work = machines.set_settings(work, shares)
        else:
            work = replace(work, result=None)
    return machines.switch_machine(
        work, opened if opened in plant.machines else next(iter(plant.machines))
    )


def _leaving(work: Scenario, product: str) -> Scenario:
    """A product's runs within the frozen days are still made on the machine that it leaves."""
    if not (work.own.frozen_days and work.has_schedule):
        return work
    for run in (run for run in work.schedule.runs if run.product == product and run.firm):
        own = next(each for each in work.schedule.runs if each.number == run.number)
        work = week.freeze_run(work, own)
    return work


def _with_stock_kept(work: Scenario, table: Table) -> Scenario:
    """Rows that shared a product may now be one, whose stock is their sum."""
    before, moved = facts.stock_of(work), work.with_table(table)
    changed = before != facts.stock_of(moved)
    return moved.with_facts(stock=before) if changed else moved


def with_wheels(
    work: Scenario,
    plant: PlantPlan,
    watcher: Watcher | None = None,
    time_limit: float | None = None,
) -> Scenario:
    """Take an assignment into the work.

    The work with the moves made. Each machine gets its wheel, at top speed and slowed. A time
    limit that cut the assignment short has none left for these.
    """
    known = {name: [plan] for name, plan in plant.machines.items()}
    time_limit = 0.0 if plant.cut_short and time_limit is not None else time_limit
    return _planned(_with_moves_made(work, plant), known, watcher, time_limit)


def with_missing_wheels(
    work: Scenario,
    redesign: bool = False,
    watcher: Watcher | None = None,
    time_limit: float | None = None,
) -> Scenario:
    """A wheel for each machine that has none or, to `redesign`, one that is out of date.

    No product moves, and a machine that follows the cost is left without a wheel.
    """
    each = machines.machine_work(work)
    able = {name: own for name, own in each.items() if own.needs_wheel}
    wanted = [
        name for name, own in able.items() if not own.result or (redesign and not own.fresh_result)
    ]
    shared = machines.plant_settings(work)
    limited = any(getattr(shared, limit) for limit in STOCK_LIMITS)
    if wanted and able == each and limited and not any(one.split for one in placed(work)):
        return with_wheels(work, find(work, 0, None, watcher, time_limit), watcher, time_limit)
    return _planned(work, {name: [] for name in wanted}, watcher, time_limit)


def with_wheels_that_fit(
    work: Scenario, before: Scenario, made: Scenario
) -> tuple[Scenario, list[str]]:
    """Take the wheels that were `made` for the work as it was `before` into the work as it is.

    Also returns the machines that are left with none, since their inputs have changed.
    """
    if work == before:
        return made, []
    unfit, wheels = [], {name: own.result for name, own in machines.machine_work(made).items()}
    for name, own in machines.machine_work(work).items():
        if own.result or not (result := wheels.get(name)):
            continue
        if result.answers(own.inputs):
            work = machines.on_machine(work, name, partial(Scenario.with_result, result=result))
        else:
            unfit.append(name)
    return work, unfit


def _planned(
    work: Scenario, known: dict[str, list[Plan]], watcher: Watcher | None, time_limit: float | None
) -> Scenario:
    """The machines share the time limit evenly."""
    names, each = list(known), time_limit and time_limit / max(1, len(known))
    tasks = [
        (name, machines.switch_machine(work, name).inputs, known[name], each) for name in names
    ]
    results = dict(workers.spread(_result, tasks, watcher))
    if len(results) < len(names):
        raise CutShortError("The search was stopped before every machine had a wheel.")
    for at, name in enumerate(names):
        work = machines.on_machine(work, name, partial(Scenario.with_result, result=results[at]))
    return work


def _result(
    name: str, inputs: Inputs, known: list[Plan], time_limit: float | None, watcher: Watcher
) -> Result:
    try:
        return study.run(inputs, watcher, time_limit, known)
    except NoPlanError as error:
        raise type(error)(f"On {shorten(name)}:", *error.faults) from None
