"""Why no assignment was found, with the cause first."""

from collections.abc import Iterator, Mapping, Sequence

from elsp.model.errors import NoPlanError
from elsp.model.plan import Plan
from elsp.model.some_products import with_only
from elsp.model.units import count_text, listing, number, shorten
from elsp.planning.assignment.shares import stock_of
from elsp.planning.assignment.site import Assignment, Site
from elsp.planning.cycle import Planner

_ONLY_APART = "Some keep the limit on pallets and some that on stock value, but none keeps both."


def too_large(site: Site) -> NoPlanError | None:
    """The refusal for products whose runs alone would overfill each machine that can make them."""
    said = []
    for product in site.today:
        able = site.machines_for(product)
        name = min(able, key=lambda name: site.load(name, product) / site.capacity(name))
        if site.load(name, product) >= site.capacity(name):
            share = site.machines[name].line.units.share
            where = "the best of its machines" if able[1:] else "its only machine"
            said.append(
                f"{shorten(product)} needs more than one machine. Its runs alone take "
                f"{share(site.load(name, product), 'up', 3)} on {shorten(name)}, {where}, which "
                f"has {share(site.capacity(name), 'down', 3)}."
            )
    fix = (
        "Each product is given just one machine. Enter such a product as two, each with a part of "
        "its demand, or add working time."
    )
    return NoPlanError(*said, fix) if said else None


def overloaded(
    site: Site, best: Assignment, fixed: Assignment, most_moves: int | None
) -> NoPlanError:
    """The refusal for an overloaded plant, from the assignment with the fewest hours missing.

    Each group of machines has a sentence.
    """
    spare = {name: site.capacity(name) for name in site.machines}
    for product, name in best.items():
        spare[name] -= site.load(name, product)
    moved, said = site.moved(best), []
    for group in _groups(site, best, [name for name in spare if spare[name] <= 0]):
        short = [name for name in group if spare[name] <= 0]
        shares = {name: site.machines[name].line.units.share for name in short}
        missing, share = sum(-spare[name] * shares[name].factor for name in short), shares[short[0]]
        amount = share(missing / share.factor, "up", 2 if missing < 10 else 3)
        names = listing([shorten(name) for name in short], len(short))
        cause = f"are short of {amount} between them" if short[1:] else f"is short of {amount}"
        gone = [p for p in moved if site.today[p] in short and best[p] not in short]
        after = f", even with {count_text(len(gone), 'product')} moved away" if gone else ""
        said.append(f"{names} {cause}{after}. That is before any changeover.")
        if most_moves is None or len(moved) < most_moves:
            said += _why_the_rest_stay(site, best, fixed, short, spare)
    capped = most_moves is not None and len(moved) >= most_moves
    movable = any(spare[name] <= 0 and site.machines_for(p)[1:] for p, name in best.items())
    first = "Allow more moves, add" if capped and movable else "Add"
    return NoPlanError(*said, f"{first} working time there, or let another machine make more.")


def _why_the_rest_stay(
    site: Site, best: Assignment, fixed: Assignment, short: list[str], spare: Mapping[str, float]
) -> Iterator[str]:
    """Of the products that are still on these overloaded machines."""
    elsewhere = {
        product: others
        for product, its in best.items()
        if its in short and (others := [m for m in site.machines_for(product) if m not in short])
    }
    if not elsewhere:
        yield "No product that is still there can run on a machine with time to spare."
    if pinned := [shorten(product) for product in elsewhere if product in fixed]:
        yield f"You have kept {listing(pinned)} there."
    if too_long := [
        shorten(product)
        for product, others in elsewhere.items()
        if product not in fixed and all(site.load(name, product) >= spare[name] for name in others)
    ]:
        yield f"{listing(too_long)} could run elsewhere, but no other machine has the time."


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
    """The refusal for a machine on which no wheel fits, with that machine's own advice."""
    machine = site.machines[name]
    lead = f"No assignment was found with a wheel for every machine. On {shorten(name)}:"
    try:
        Planner(with_only(machine.line, products), machine.options).plan(
            machine.policy, machine.rates
        )
    except NoPlanError as error:
        return NoPlanError(lead, *error.faults)
    return NoPlanError(lead, "its search was cut short.")


def too_much_stock(site: Site, tried: Sequence[Mapping[str, Sequence[Plan]]]) -> NoPlanError:
    """The refusal for a plant over its limits on stock, with the least stock that was found.

    `tried` has each assignment's wheels, by machine.
    """
    said, kinds = [], ((site.max_pallets, "{} pallets"), (site.max_stock_value, "stock worth {}"))
    for at, (limit, words) in enumerate(kinds):
        least = min(
            sum(min(stock_of([plan])[at] for plan in plans) for plans in wheels.values())
            for wheels in tried
        )
        if limit and least > limit:
            found = words.format(number(least, rounding="up"))
            said.append(f"{found}, against a limit of {number(limit)}")
    cause = f"The least found is {listing(said)}." if said else _ONLY_APART
    return NoPlanError(
        f"No set of wheels was found within the plant's stock. {cause} "
        "Raise the limit, or lower the service level or the smallest lots."
    )
