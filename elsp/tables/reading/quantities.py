"""Cases, bottles and pallets: what each figure counts, and how many of one make another."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from elsp.model import ceilings
from elsp.model.errors import Fault, InputError
from elsp.model.units import shorten, singular
from elsp.tables import numbers
from elsp.tables.questions import Answer, Question
from elsp.tables.table import SEVERAL, Plant, Table, several
from elsp.tables.vocabulary import QUANTITIES, quantity_of

_SIDE = re.compile(r"\s*([0-9][0-9.,' ]*)?\s*([^\W\d][^=]*?)\s*")
_SIZES = list(dict.fromkeys(QUANTITIES.values()))


class Ratio(NamedTuple):
    """One of `large` is `size` of `small`."""

    large: str
    small: str
    size: float


_KNOWN = (
    Ratio("pieces", "units", 1),
    Ratio("tonnes", "kg", 1000),
    Ratio("kg", "grams", 1000),
    Ratio("lb", "kg", 0.45359237),
    Ratio("hl", "litres", 100),
)


def factor(have: str, want: str, ratios: Iterable[Ratio]) -> float | None:
    """How many of `want` one of `have` is, by the fewest steps. Earlier ratios come first."""
    if have == want or not have or not want:
        return 1.0
    steps = [*ratios, *_KNOWN]
    steps += [Ratio(step.small, step.large, 1 / step.size) for step in steps]
    sizes, reached = {have: 1.0}, [have]
    for name in reached:
        for step in steps:
            if step.large == name and step.small not in sizes:
                sizes[step.small] = sizes[name] * step.size
                reached.append(step.small)
    return sizes.get(want)


def read_conversions(text: str, decimal: str, faults: list[Fault]) -> tuple[Ratio, ...]:
    """Read rules such as '1 case = 24 units'. What is wrong with them joins `faults`."""
    ratios: list[Ratio] = []
    for rule in several(text):
        ratio = _ratio(rule, decimal)
        known = ratio and factor(ratio.large, ratio.small, ratios)
        if not ratio:
            fix = "Write it like '1 case = 24 units', with no thousands mark."
        elif known and abs(known / ratio.size - 1) > 1e-3:
            fix = f"That is at odds with {known:.6g}, which follows from the rest. Correct one."
        else:
            ratios.append(ratio)
            continue
        message = f"A conversion is '{shorten(rule)}'. {fix}"
        faults.append(Fault(message, "--convert", setting="conversions"))
    return tuple(ratios)


def _ratio(rule: str, decimal: str) -> Ratio | None:
    sides = [_SIDE.fullmatch(side) for side in rule[:200].split("=")]
    counts, names = [], []
    for side in sides:
        typed = numbers.parse(side[1] or "1") if side else None
        count = typed and typed.value(decimal)
        if not (side and count and ceilings.SMALLEST_NUMBER <= count <= ceilings.LARGEST_NUMBER):
            return None
        counts.append(count)
        names.append(quantity_of(side[2]))
    return Ratio(names[0], names[1], counts[1] / counts[0]) if len(sides) == 2 else None


def conversion_question(one: str, other: str, what: str) -> Question:
    """Ask how many of one thing make another. `what` says which figures count the two things."""
    order = {name: _SIZES.index(name) if name in _SIZES else 0 for name in (one, other)}
    large, small = sorted(order, key=order.__getitem__)
    start = f"1 {singular(large)} ="

    def typed(table: Table, plant: Plant, text: str) -> tuple[Table, Plant]:
        bare = (found := numbers.parse(text.strip())) and not found.suffix
        rule = text if "=" in text else f"{start} {text} {small if bare else ''}"
        faults: list[Fault] = []
        rules = SEVERAL.join([*several(plant.conversions), rule.strip()])
        read_conversions(rules, table.decimal, faults)
        if faults:
            raise InputError(*faults)
        return table, replace(plant, conversions=rules)

    same = Answer("They are the same", "same", lambda table, plant: typed(table, plant, "1"))
    example = f"{start} 24 {small}"
    return Question(
        f"The columns count different things: {what}. Say how many {small} make one "
        f"{singular(large)}.",
        f"--convert '{example}' with your own number (1 if they are the same)",
        f"convert-{large}-{small}",
        (same,),
        typed,
        example,
    )
