"""Steps for a whole plant: find which product goes on which machine, and take the answer."""

from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches

from elsp import workers
from elsp.model.ceilings import PRODUCTS, require_within
from elsp.model.errors import CutShortError, InputError
from elsp.model.plan import Plan
from elsp.model.plant_plan import PlantPlan
from elsp.model.search import Watcher
from elsp.model.units import listing, shorten, typed_number
from elsp.planning.assignment import Machine, Site, assign_products
from elsp.tables.labels import Labels
from elsp.tables.reading.placements import Placement, placements, with_moves
from elsp.work import machines, study
from elsp.work.scenario import Scenario
from elsp.work.study import Inputs, Result

STOCK_LIMITS = ("max_pallets", "max_stock_value")
# A product's machine, or None for the one that it is on today.
Pins = Mapping[str, str | None]


def placed(work: Scenario) -> list[Placement]:
    return placements(work.inputs.table, work.inputs.plant)


def widest_inputs(work: Scenario) -> dict[str, Inputs]:
    """By machine: its own settings, for every product that it can make, and the plant's limits."""
    shared, products = machines.plant_settings(work), placed(work)
    limits = {name: text for name in STOCK_LIMITS if (text := getattr(shared, name))}
    found = {}
    for name in sorted({m for p in products for m in p.machines}, key=_table_order(products).index):
        own = machines.switch_machine(work, name).inputs
        table = with_moves(own.table, {p.product: name for p in products if name in p.machines})
        found[name] = replace(own, table=table, plant=replace(own.plant, **limits))
    return found


def _table_order(products: list[Placement]) -> list[str]:
    return [*(p.today for p in products), *(name for p in products for name in p.machines)]


def _site(work: Scenario) -> Site:
    shared, by_machine = machines.plant_settings(work), widest_inputs(work)
    first = next(iter(by_machine.values())).reading.line
    limits = {name: getattr(first, name) for name in STOCK_LIMITS if getattr(shared, name)}
    found = {}
    for name, inputs in by_machine.items():
        line = replace(inputs.reading.line, **dict.fromkeys(limits))
        found[name] = Machine(line, inputs.settings.policy, inputs.settings.rates, inputs.options)
    return Site(found, {each.product: each.today for each in placed(work)}, **limits)


def find(
    work: Scenario,
    max_moves: int | None = None,
    pins: Pins | None = None,
    watcher: Watcher | None = None,
    time_limit: float | None = None,
) -> PlantPlan:
    """The cheapest assignment found, with its wheels. With no moves, just today's wheels."""
    fixed = _fixed(placed(work), pins or {})
    site = _site(work)
    if max_moves is not None:
        require_within("The number of moves", max_moves, 0, PRODUCTS)
        if (forced := len(site.moved({**site.today, **fixed}))) > max_moves:
            raise InputError(
                f"The pins move {forced} of the products, and at most {max_moves} may move. "
                "Allow more moves, or remove a pin."
            )
    return assign_products(site, max_moves, fixed, watcher, time_limit)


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
    targets = {move.product: move.target for move in plant.moves}
    # What the last schedule should have left of a product goes with it.
    expected = [each for week in work.weeks for each in week.expected if each.product in targets]
    work = replace(work, defaults=machines.plant_settings(work))
    work = work.with_table(with_moves(work.inputs.table, targets))
    for name in plant.units:

        def prepared(own: Scenario, name: str = name) -> Scenario:
            stock = [each for each in own.week.expected if each.product not in targets]
            stock += [each for each in expected if targets[each.product] == name]
            own = replace(own, week=replace(own.week, expected=tuple(stock)))
            if name not in plant.machines:
                return replace(own, result=None)
            return machines.set_settings(own, _shares(work, plant.machines[name]))

        work = machines.on_machine(work, name, prepared)
    return work


def _shares(work: Scenario, plan: Plan) -> dict[str, str]:
    shared = (name for name in STOCK_LIMITS if getattr(work.defaults, name))
    return {name: typed_number(getattr(plan.line, name), 12, "up") for name in shared}


def with_wheels(work: Scenario, plant: PlantPlan, watcher: Watcher | None = None) -> Scenario:
    """The work with the moves made. Each machine gets its wheel, at top speed and slowed."""
    work, names = _with_moves_made(work, plant), list(plant.machines)
    tasks = [(machines.switch_machine(work, n).inputs, plant.machines[n]) for n in names]
    results = dict(workers.spread(_result, tasks, watcher))
    if len(results) < len(names):
        raise CutShortError("The search was stopped before every machine had a wheel.")
    for at, result in results.items():
        work = machines.on_machine(work, names[at], lambda own: own.with_result(result))  # noqa: B023
    return machines.switch_machine(work, machines.open_name(work) or names[0])


def _result(inputs: Inputs, plan: Plan, watcher: Watcher) -> Result:
    return study.run(inputs, watcher, known=[plan])
