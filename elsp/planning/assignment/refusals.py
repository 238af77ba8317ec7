"""Why no assignment was found, with the cause first."""

from collections.abc import Mapping, Sequence

from elsp.model.errors import NoPlanError
from elsp.model.plan import Plan
from elsp.model.units import listing, number, shorten
from elsp.planning.assignment.shares import stock_of
from elsp.planning.assignment.site import Assignment, Site, with_only
from elsp.planning.cycle import Planner


def overloaded(site: Site, best: Assignment, most_moves: int | None) -> NoPlanError:
    """For the assignment with the fewest hours missing. Each group of machines has a sentence."""
    products, said = site.products_on(best), []
    lines = {name: with_only(site.machines[name].line, own) for name, own in products.items()}
    over = {name: line.load - (line.max_load or 1) for name, line in lines.items()}
    for group in _groups(site, best, [name for name, share in over.items() if share >= 0]):
        share = site.machines[group[0]].line.units.share
        missing = sum(
            max(0, over[name]) * lines[name].units.share.factor for name in group if name in lines
        )
        amount = share(missing / share.factor, "up", 2 if missing < 10 else 3)
        names = listing([shorten(name) for name in group], len(group))
        if len(group) == 1:
            cause = f"{names} is short of {amount}, and none of its products can move elsewhere"
        else:
            cause = f"{names} are short of {amount} between them, with the best moves found"
        said.append(f"{cause}. That is before any changeover.")
    capped = most_moves is not None and len(site.moved(best)) >= most_moves
    first = "Allow more moves, add" if capped else "Add"
    return NoPlanError(*said, f"{first} working time there, or let another machine make more.")


def _groups(site: Site, best: Assignment, overloaded: Sequence[str]) -> list[list[str]]:
    """Each overloaded machine, with all that could take work off it, or off those in turn."""
    groups: list[set[str]] = []
    for first in overloaded:
        group, reached = set[str](), {first}
        while reached:
            group |= reached
            work = {product for product, name in best.items() if name in reached}
            able = (name for name, m in site.machines.items() if work & m.line.index.keys())
            reached = set(able) - group
        joined = group.union(*(other for other in groups if other & group))
        groups = [*(other for other in groups if not other & group), joined]
    return [[name for name in site.machines if name in group] for group in groups]


def no_wheel(site: Site, name: str, products: frozenset[str]) -> NoPlanError:
    """With the machine's own advice."""
    machine = site.machines[name]
    lead = f"No assignment was found with a wheel for every machine. On {shorten(name)}:"
    try:
        Planner(with_only(machine.line, products), machine.options).plan(
            machine.policy, machine.rates
        )
    except NoPlanError as error:
        return NoPlanError(lead, *error.faults)
    return NoPlanError(lead, "its search was cut short.")


def too_much_stock(site: Site, wheels: Mapping[str, Sequence[Plan]]) -> NoPlanError:
    """With the least stock that was found on each machine, added up."""
    said, kinds = [], ((site.max_pallets, "{} pallets"), (site.max_stock_value, "stock worth {}"))
    for at, (limit, words) in enumerate(kinds):
        least = sum(min(stock_of([plan])[at] for plan in plans) for plans in wheels.values())
        if limit:
            found = words.format(number(least, rounding="up"))
            said.append(f"{found}, against a limit of {number(limit)}")
    return NoPlanError(
        f"No set of wheels was found within the plant's stock. The least found is {listing(said)}. "
        "Raise the limit, or lower the service level or the smallest lots."
    )
