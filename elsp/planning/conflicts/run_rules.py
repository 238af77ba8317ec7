"""Which rule of a run leaves a line no plan."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from elsp.model import run_rules
from elsp.model.line import Line, Product, named
from elsp.model.units import listing
from elsp.planning.conflicts.naming import rounded, work

_NAMED = 3  # products in one sentence
# The rules that take the line's time, by their field.
_TAKING_TIME = {
    "clean_after": "the most running hours between cleans",
    "max_lot": "the maximum lots",
    "startup_loss": "the start-up losses",
}


def cover_text(line: Line, product: Product) -> str:
    """What limits how long its stock may last, as words that follow 'its'."""
    cover = line.units.cover
    whole = f"maximum cover of {rounded(cover, product.max_cover or 0)}"
    taken = {"release time": product.release_time, "remaining life": product.remaining_life}
    if not (parts := [f"a {rule} of {rounded(cover, t)}" for rule, t in taken.items() if t]):
        return whole
    left = run_rules.usable_cover(product)
    leave = "leaves" if len(parts) == 1 else "leave"
    return (
        f"{whole}, of which {listing(parts)} {leave} {rounded(cover, left) if left > 0 else 'none'}"
    )


def never_sold(line: Line) -> list[str]:
    """Products that are too old to deliver by the time that they are released."""
    lost = [product for product in line.products if run_rules.usable_cover(product) <= 0]
    said = [
        f"No plan fits {named(product)}: nothing could be sold within its "
        f"{cover_text(line, product)}. Correct one of these."
        for product in lost[:_NAMED]
    ]
    if others := [named(product) for product in lost[_NAMED:]]:
        said.append(f"It is the same for {listing(others, _NAMED)}.")
    return said


def in_the_way(line: Line, fits: Callable[[Line], bool]) -> Iterator[str]:
    """Names each rule without which the search finds a plan, or all of them if it takes that."""
    given = [rule for rule in _TAKING_TIME if _without(line, rule) != line]
    blamed = [rule for rule in given if fits(_without(line, rule))]
    for rule in blamed:
        yield f"What cannot be kept is {_TAKING_TIME[rule]}: {_time_taken(line, rule)}"
    if not blamed and len(given) > 1 and fits(_without(line, *given)):
        rules = listing([_TAKING_TIME[rule] for rule in given])
        yield f"What cannot be kept together is {rules}: a plan fits only without them."


def _without(line: Line, *rules: str) -> Line:
    products = tuple(replace(p, **dict.fromkeys(rules)) for p in line.products)  # type: ignore[arg-type]
    clean_after = None if "clean_after" in rules else line.clean_after
    return replace(line, products=products, clean_after=clean_after)


def _time_taken(line: Line, rule: str) -> str:
    units, spare = line.units, rounded(line.units.share, (line.max_load or 1) - line.load)
    if rule == "startup_loss":
        lost = sum(run_rules.start_up(line, product).time for product in line.products)
        taken = f"they take {work(units, lost)} each time that everything is made"
    elif rule == "max_lot":
        share = sum(
            line.changeover(place, place).time * product.demand / run_rules.largest_lot(product)
            for place, product in enumerate(line.products)
        )
        taken = f"the changeovers between them take up to {rounded(units.share, share)}"
    else:
        cleans = sum(p.load / run_rules.longest_running(line, p) for p in line.products)
        taken = f"the cleans take up to {rounded(units.share, cleans * (line.clean_time or 0))}"
    return f"{taken}, and demand leaves {spare} for all changeovers. A plan fits without that rule."
