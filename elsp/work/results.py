"""Steps with a search's result: take it, pin it, and go back to a pinned one."""

from dataclasses import replace
from itertools import chain, count

from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.model.policies import ONE_SPEED_RATES
from elsp.work.machines import names, plant_settings, switch_machine
from elsp.work.scenario import Scenario
from elsp.work.study import Result, with_stock_of


def take_result(work: Scenario, result: Result) -> Scenario:
    """Put a search's result into the work.

    The work is unchanged if the search was cut short, and the plan at hand is no dearer.
    """
    held = work.result
    if held and result.cut_short and held.still_runs(result.inputs) and not result.beats(held):
        return work
    return work.with_result(result)


def replaces_plan_in_use(work: Scenario, result: Result) -> bool:
    """Whether the result takes the place of a valid plan, or of a wheel that the floor works to."""
    held = work.result
    if held is None or not (held.answers(result.inputs) or work.handovers):
        return False
    return any(held.plan(rates).runs != result.plan(rates).runs for rates in ONE_SPEED_RATES)


def adopt(work: Scenario, result: Result) -> Scenario:
    """Take a result for today's table, together with the settings and limits that gave it."""
    inputs = replace(work.inputs, plant=result.inputs.plant, settings=result.inputs.settings)
    defaults = plant_settings(work) if names(work) else work.defaults  # whose limits stay
    return replace(work.with_result(result), inputs=inputs, defaults=defaults)


def with_pinned(work: Scenario, name: str, result: Result) -> Scenario:
    """Keep a result as a named scenario. It takes the place of a kept scenario of the same name."""
    return replace(work, pinned=work.pinned | {name: result})


def without_pinned(work: Scenario, name: str) -> Scenario:
    """Remove the kept scenario of this name."""
    return replace(work, pinned={own: pin for own, pin in work.pinned.items() if own != name})


def make_current(work: Scenario, pin: Result) -> Scenario:
    """Go back to a kept scenario, on its own machine. Stock is a fact of today, so it stays."""
    work = switch_machine(work, pin.inputs.plant.line)
    return replace(work.with_result(pin), inputs=with_stock_of(pin.inputs, work.inputs))


def inputs_are_pinned(work: Scenario) -> bool:
    """Whether today's inputs are kept as a scenario. If they are not, `make_current` loses them."""
    return work.inputs in (with_stock_of(pin.inputs, work.inputs) for pin in work.pinned.values())


def pinned_missing(work: Scenario, other: Scenario) -> dict[str, Result]:
    """The kept scenarios of the work that the other does not hold."""
    theirs = {name: pin.inputs for name, pin in other.pinned.items()}
    return {name: pin for name, pin in work.pinned.items() if theirs.get(name) != pin.inputs}


def add_pinned(work: Scenario, more: dict[str, Result]) -> Scenario:
    """Add kept scenarios to those of the work. A name that is taken gets a number."""
    pinned = dict(work.pinned)
    for name, pin in more.items():
        names = chain([name], (f"{name} ({copy})" for copy in count(2)))
        pinned[next(free for free in names if free not in pinned)] = pin
    if len(pinned) > ceilings.PINNED_SCENARIOS:
        raise InputError(
            f"That makes {len(pinned)} kept scenarios, and the limit is "
            f"{ceilings.PINNED_SCENARIOS}. Remove some on the Compare page first."
        )
    return replace(work, pinned=pinned)
