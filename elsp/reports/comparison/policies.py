"""The policies side by side: the recommendation, the table, and why a plan is missing."""

import math
from collections.abc import Sequence

from elsp.analysis.comparison.policies import (
    NEAR,
    PolicyEntry,
    cheapest,
    contenders,
    picks,
    plans_of,
    slowing_pays,
    with_two_speeds_that_pay,
    worth_showing,
)
from elsp.analysis.plan.figures import time_use
from elsp.analysis.plan.slowing import WORTH_TWO_SPEEDS, crawling
from elsp.model.policies import POLICIES, POLICY_NAMES, RATE_NAMES, Policy
from elsp.model.units import listing
from elsp.reports.comparison.plan_table import cost_headers, main_headers, plan_table
from elsp.reports.plan.limits import given_up_text
from elsp.reports.plan.slowing import speed_warning, two_speeds_demand
from elsp.reports.rounding import cost_difference
from elsp.reports.rows import Rows

SAVING, _SAVED_SHARE = "Saving by slowing", "Saving (%)"


def recommendation(entries: Sequence[PolicyEntry]) -> str:
    """Say which plan to choose, and what to know before following it."""
    return " ".join([choice(entries), *cautions(entries)])


def choice(entries: Sequence[PolicyEntry]) -> str:
    """Name the best plan, and the simplest that comes near it."""
    if not plans_of(entries):
        return "No kind of plan fits."
    best, simplest = picks(entries)
    units = best.line.units
    lowest = "The cheapest plan" if units.money else "The plan with least stock"
    if kept := next((e.gives_up for e in entries if e.gives_up and e.policy != best.policy), ()):
        lowest += f" that keeps {given_up_text(kept)}"
    first = f"{lowest} is “{best.title}” at {units.cost_text(best.cost.total)}"
    if simplest is best:
        return f"{first}, and no simpler plan comes within {NEAR:.0%} of it."
    cost = units.cost_text(simplest.cost.total)
    return f"{first}; the simplest within {NEAR:.0%} of it is “{simplest.title}” at {cost}."


def cautions(entries: Sequence[PolicyEntry]) -> list[str]:
    """What to know before following the choice."""
    if not plans_of(entries):
        return []
    best, simplest = picks(entries)
    units, said = best.line.units, []
    if (extra := time_use(best).slowing) and units.hours_per_week and not best.line.running_cost:
        longer = f"runs for an extra {units.share(extra, digits=2)}"
        said.append(f"“{best.title}” {longer}, which the cost leaves out.")
    if best.one_speed and (asked := two_speeds_demand(best)):
        even = cheapest(contenders([entry for entry in entries if entry.rates != "flexible"]))
        cost = units.cost_text(even.cost.total)
        said += [
            asked,
            *["If the line cannot do that, set a minimum speed."] * bool(crawling(best)),
        ]
        said.append(f"With one speed in each run, the best is “{even.title}” at {cost}.")
    elif warning := speed_warning(best):
        said.append(warning)
    elif warning := speed_warning(simplest):
        said.append(f"“{simplest.title}”: {warning}")
    lowest = cheapest(plans_of(with_two_speeds_that_pay(entries)))
    if dropped := given_up_text(next(entry.gives_up for entry in entries if entry.plan is lowest)):
        less = cost_difference(units, best.cost.total, lowest.cost.total)
        said.append(
            f"“{best.title}” gives up {dropped}: no plan was found that does not."
            if lowest is best
            else f"“{lowest.title}” is {units.cost_text(less, best.cost.total)} lower, but gives "
            f"up {dropped}: a trade-off, not a saving."
        )
    return said


def reasons(entries: Sequence[PolicyEntry]) -> list[str]:
    """Each reason for a missing plan once, led by the policies that it applies to."""
    policies: dict[str, dict[str, None]] = {}
    for entry in entries:
        for fault in entry.faults:
            policies.setdefault(fault, {})[f"“{POLICY_NAMES[entry.policy]}”"] = None
    together: dict[str, list[str]] = {}
    for fault, names in policies.items():
        lead = "Every kind of plan" if len(names) == len(POLICIES) else listing(list(names))
        together.setdefault(lead, []).append(fault)
    return [f"{lead}: {' '.join(faults)}" for lead, faults in together.items()]


def proofs(entries: Sequence[PolicyEntry]) -> str:
    """What the table's proofs mean, and what other plans could save."""
    proven = {POLICY_NAMES[plan.policy]: plan.proof for plan in plans_of(entries) if plan.proof}
    said = [f"“{name}” is proven {proof}." for name, proof in proven.items()]
    gap = "What a better plan could save is measured to a cost that no kind of plan here can beat."
    slowed = {plan.policy: plan.cost.total for plan in plans_of(entries) if plan.rates == "fixed"}
    if slowed.get("basic-period", 0) > slowed.get("common-cycle", math.inf) * (1 + 1e-6):
        said.append(
            f"“{POLICY_NAMES['basic-period']}” costs more when slowed than the simpler kind, as "
            "the paper sets its period for top speed and slows only one product in each."
        )
    return " ".join([*said, gap])


def policy_rows(entries: Sequence[PolicyEntry], rounded: bool = True) -> Rows:
    """The saving is against the same policy at top speed. Rounded figures add up."""
    plans, rows = plans_of(entries), []
    figures = dict(zip(map(id, plans), plan_table(plans, rounded), strict=True))
    costs = cost_headers(plans) if plans else []
    others = [header for header in next(iter(figures.values()), []) if header not in costs]
    at_top_speed: dict[Policy, float] = {}
    for entry in entries:
        row: dict[str, object] = {
            "Kind of plan": POLICY_NAMES[entry.policy],
            "Speeds": RATE_NAMES[entry.rates],
        }
        if plans:
            own, saved, share = figures.get(id(entry.plan), {}), None, None
            if own and entry.rates == "full":
                at_top_speed[entry.policy] = own[costs[0]]
            elif own and (before := at_top_speed.get(entry.policy)):
                saved = before - own[costs[0]]
                share = 100 * saved / before
            row |= {header: own.get(header) for header in costs}
            row |= {SAVING: saved, _SAVED_SHARE: share}
            row |= {header: own.get(header) for header in others}
        rows.append(row | {"Note": _note(entry)})
    return rows


def brief_rows(entries: Sequence[PolicyEntry]) -> Rows:
    """Only the rows and columns that make a difference on this line. There must be a plan."""
    shown = worth_showing(entries)
    slowed = any(entry.rates != "full" for entry in shown)
    cost, *others = main_headers(plans_of(entries))
    headers = ["Kind of plan", *["Speeds"] * slowed, cost, *[SAVING, _SAVED_SHARE] * slowed]
    headers += [*others, *["Note"] * any(map(_note, shown))]
    rows = zip(entries, policy_rows(entries), strict=True)
    return [{header: row[header] for header in headers} for entry, row in rows if entry in shown]


def left_out(entries: Sequence[PolicyEntry]) -> str:
    """One line on what `brief_rows` leaves out."""
    planned = list(dict.fromkeys(entry.policy for entry in entries if entry.plan))
    missing = list(dict.fromkeys(entry.policy for entry in entries if entry.policy not in planned))
    searched = [entry.policy for entry in entries if entry.rates == "fixed" and entry.plan]
    paying = {e.policy for e in with_two_speeds_that_pay(entries) if e.rates == "flexible"}
    unslowed = [policy for policy in searched if not slowing_pays(entries, policy)]
    said = [f"No plan was found for {_names(missing)}."] * bool(missing)
    if unslowed:
        where = "on this line" if unslowed == searched else f"for {_names(unslowed)}"
        how = " at one speed" * bool(paying.intersection(unslowed))
        said.append(f"Slowing{how} saves nothing {where}.")
    tried = {entry.policy for entry in entries if entry.rates == "flexible" and entry.plan}
    if dropped := [each for each in searched if each in tried - paying - set(unslowed)]:
        where = "on this line" if dropped == searched else f"for {_names(dropped)}"
        said.append(f"Two speeds gain under {WORTH_TWO_SPEEDS:.1%} over one {where}.")
    return " ".join(said)


def _names(policies: Sequence[Policy]) -> str:
    return listing([f"“{POLICY_NAMES[policy]}”" for policy in policies])


def _note(entry: PolicyEntry) -> str:
    if entry.plan is None:
        return "no plan"
    notes = {
        "proven best by its own rules": entry.plan.proven,
        "search cut short": entry.plan.ended != "finished",
        "nothing slowed": entry.rates != "full" and not time_use(entry.plan).slowing,
        f"does not keep {given_up_text(entry.gives_up)}": entry.gives_up,
    }
    return ", ".join(note for note, applies in notes.items() if applies)
