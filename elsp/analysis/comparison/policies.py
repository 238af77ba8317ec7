"""Every policy at top speed and slowed, and which of them to recommend."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from elsp.model.errors import NoPlanError
from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.model.policies import (
    POLICIES,
    POLICY_NAMES,
    POLICY_SPECS,
    RATE_NAMES,
    RATES,
    Policy,
    Rates,
)
from elsp.model.search import Options, Watcher
from elsp.model.units import listing
from elsp.planning import Planner
from elsp.reports.comparison.plan_table import cost_headers, plan_table
from elsp.reports.plan.slowing import speed_warning
from elsp.reports.plan.summary import Rows, time_use
from elsp.reports.rounding import cost_difference

_NEAR = 0.01  # a simpler plan this close to the cheapest is worth a mention


@dataclass(frozen=True)
class Entry:
    """A plan, with what it drops of what was asked for; or the `faults` why there is none."""

    policy: Policy
    rates: Rates
    plan: Plan | None
    faults: tuple[str, ...] = ()
    gives_up: tuple[str, ...] = ()

    @property
    def reason(self) -> str:
        return " ".join(self.faults)


def compare(line: Line, options: Options, watcher: Watcher | None = None) -> Iterator[Entry]:
    """The eight entries, each as it finishes. Once stopped, it starts no further policy."""
    planner = Planner(line, options, watcher)
    for policy in POLICIES:
        if planner.monitor.ended == "stopped":
            return
        for rates in RATES:
            try:
                plan = planner.plan(policy, rates)
            except NoPlanError as error:
                yield Entry(policy, rates, None, tuple(fault.message for fault in error.faults))
            else:
                yield Entry(policy, rates, plan, gives_up=tuple(gives_up(plan, options)))


def gives_up(plan: Plan, options: Options) -> list[str]:
    """What was asked for that needs periods, if the plan has none."""
    if POLICY_SPECS[plan.policy].has_periods:
        return []
    line, week = plan.line, plan.line.units.hours_per_week or math.inf
    weekly = math.isclose(options.period or 0, week)
    asked = {
        "the weekly pattern" if weekly else "the given period": options.period,
        "the pins": any(p.multiplier or p.first_period for p in line.products),
        "the load cap on each period": (line.max_load or 1) < 1,
    }
    return [name for name, wanted in asked.items() if wanted]


def plans_of(entries: Sequence[Entry]) -> list[Plan]:
    return [entry.plan for entry in entries if entry.plan]


def cheapest(plans: Sequence[Plan]) -> Plan:
    """On a tie, the first: the simpler policy, and top speed."""
    least = min(plan.cost.total for plan in plans)
    return next(plan for plan in plans if plan.cost.total <= least * (1 + 1e-9))


def contenders(entries: Sequence[Entry]) -> list[Plan]:
    """The plans that keep all that was asked for. If none does, all the plans."""
    return plans_of([entry for entry in entries if not entry.gives_up]) or plans_of(entries)


def recommendation(entries: Sequence[Entry]) -> str:
    return " ".join([choice(entries), *cautions(entries)])


def _picks(entries: Sequence[Entry]) -> tuple[Plan, Plan]:
    """The cheapest contender, and the simplest that comes near it."""
    plans = contenders(entries)
    best = cheapest(plans)
    return best, next(plan for plan in plans if plan.cost.total <= best.cost.total * (1 + _NEAR))


def choice(entries: Sequence[Entry]) -> str:
    if not plans_of(entries):
        return "No kind of plan fits."
    best, simplest = _picks(entries)
    units = best.line.units
    lowest = "The cheapest plan" if units.money else "The plan with least stock"
    if kept := next((e.gives_up for e in entries if e.gives_up and e.policy != best.policy), ()):
        lowest += f" that keeps {listing(kept)}"
    first = f"{lowest} is “{best.title}” at {units.cost_text(best.cost.total)}"
    if simplest is best:
        return f"{first}, and no simpler plan comes within {_NEAR:.0%} of it."
    cost = units.cost_text(simplest.cost.total)
    return f"{first}; the simplest within {_NEAR:.0%} of it is “{simplest.title}” at {cost}."


def cautions(entries: Sequence[Entry]) -> list[str]:
    """What to know before following the choice."""
    if not plans_of(entries):
        return []
    best, simplest = _picks(entries)
    units, said = best.line.units, []
    if (extra := time_use(best).slowing) and units.hours_per_week and not best.line.running_cost:
        said.append(f"It runs for an extra {units.share(extra)}, which are not priced.")
    if warning := speed_warning(best):
        said.append(warning)
    elif warning := speed_warning(simplest):
        said.append(f"“{simplest.title}”: {warning}")
    lowest = cheapest(plans_of(entries))
    if dropped := listing(next(entry.gives_up for entry in entries if entry.plan is lowest)):
        less = cost_difference(units, best.cost.total, lowest.cost.total)
        said.append(
            f"It gives up {dropped}: no plan was found that does not."
            if lowest is best
            else f"“{lowest.title}” is {units.cost_text(less, best.cost.total)} lower, but gives "
            f"up {dropped}: a trade-off, not a saving."
        )
    return said


def reasons(entries: Sequence[Entry]) -> list[str]:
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


def proofs(entries: Sequence[Entry]) -> str:
    """What 'proven' and the gap mean in the table."""
    proven = {POLICY_NAMES[plan.policy]: plan.proof for plan in plans_of(entries) if plan.proof}
    said = [f"“{name}” is proven {proof}." for name, proof in proven.items()]
    gap = "The gap is to a lower bound on these four kinds of plan, not on every conceivable one."
    slowed = {plan.policy: plan.cost.total for plan in plans_of(entries) if plan.rates == "fixed"}
    if slowed.get("basic-period", 0) > slowed.get("common-cycle", math.inf) * (1 + 1e-6):
        said.append(
            f"“{POLICY_NAMES['basic-period']}” costs more when slowed than the simpler kind, as "
            "the paper sets its period for top speed and slows only one product in each."
        )
    return " ".join([*said, gap])


def policy_rows(entries: Sequence[Entry], rounded: bool = True) -> Rows:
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
                # With no run slowed, any difference is the luck of a second search.
                slowed = entry.plan and time_use(entry.plan).slowing
                saved = max(0.0, before - own[costs[0]]) if slowed else 0.0
                share = 100 * saved / before
            row |= {header: own.get(header) for header in costs}
            row |= {"Saving by slowing": saved, "Saving (%)": share}
            row |= {header: own.get(header) for header in others}
        rows.append(row | {"Note": _note(entry)})
    return rows


def _note(entry: Entry) -> str:
    if entry.plan is None:
        return "no plan"
    notes = {
        "proven": entry.plan.proven,
        "cut short": entry.plan.ended != "finished",
        "nothing slowed": entry.rates == "fixed" and not time_use(entry.plan).slowing,
        "trade-off": entry.gives_up,
    }
    return ", ".join(note for note, applies in notes.items() if applies)
