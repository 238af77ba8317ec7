"""Every policy at both rates, and any two plans product by product."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from elsp.analysis.summary import Rows, plan_row, product_figures
from elsp.model.errors import NoPlanError
from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.model.policies import POLICIES, POLICY_NAMES, RATE_NAMES, RATES, Policy, Rates
from elsp.model.search import Options, Watcher
from elsp.planning import Planner


@dataclass(frozen=True)
class Entry:
    """A plan, or the reason why there is none."""

    policy: Policy
    rates: Rates
    plan: Plan | None
    reason: str = ""


def compare(line: Line, options: Options, watcher: Watcher | None = None) -> Iterator[Entry]:
    """The eight entries, each as it finishes. Once stopped, it starts no further policy."""
    planner = Planner(line, options, watcher)
    for policy in POLICIES:
        if planner.monitor.ended == "stopped":
            return
        for rates in RATES:
            try:
                yield Entry(policy, rates, planner.plan(policy, rates))
            except NoPlanError as error:
                yield Entry(policy, rates, None, " ".join(f.message for f in error.faults))


def plans_of(entries: Sequence[Entry]) -> list[Plan]:
    return [entry.plan for entry in entries if entry.plan]


def cheapest(plans: Sequence[Plan]) -> Plan:
    """On a tie, the first: the simpler policy, and top speed."""
    least = min(plan.cost.total for plan in plans)
    return next(plan for plan in plans if plan.cost.total <= least * (1 + 1e-9))


def recommendation(entries: Sequence[Entry]) -> str:
    plans = plans_of(entries)
    if not plans:
        return "No policy found a plan."
    best = cheapest(plans)
    units = best.line.units
    simplest = next(plan for plan in plans if plan.cost.total <= best.cost.total * 1.01)
    lowest = "The cheapest plan" if units.money else "The plan with least stock"
    first = f"{lowest} is “{best.title}” at {units.cost_text(best.cost.total)}"
    if simplest is best:
        return f"{first}, and no simpler plan comes within 1% of it."
    cost = units.cost_text(simplest.cost.total)
    return f"{first}; the simplest within 1% of it is “{simplest.title}” at {cost}."


def policy_rows(entries: Sequence[Entry]) -> Rows:
    """'Saving' is against the traditional plan of the same policy."""
    traditional = {p.policy: p.cost.total for p in plans_of(entries) if p.rates == "full"}
    rows: Rows = []
    for entry in entries:
        row: dict[str, object] = {
            "Policy": POLICY_NAMES[entry.policy],
            "Speeds": RATE_NAMES[entry.rates],
        }
        if plan := entry.plan:
            cost, *others = plan_row(plan).items()
            before = traditional.get(plan.policy) if plan.rates == "fixed" else None
            saved = None if before is None else max(0.0, before - plan.cost.total)
            row |= [cost]
            row["Saving"] = saved and saved * plan.line.units.cost.factor
            row["Saving (%)"] = saved and before and 100 * saved / before
            row |= others
        note = "cut short" if entry.plan and entry.plan.ended != "finished" else entry.reason
        rows.append(row | {"Note": note})
    headers = max((list(row) for row in rows), key=lambda names: len(names), default=[])
    if not any(row["Note"] for row in rows):
        headers = headers[:-1]
    elif any(entry.reason for entry in entries):  # a reason belongs where it is seen
        headers.insert(3, headers.pop())
    return [{header: row.get(header) for header in headers} for row in rows]


def difference_rows(first: Plan, second: Plan) -> Rows:
    """The products of both plans, the largest change first. Each plan keeps its own units."""
    others = {figures.product.name: figures for figures in product_figures(second)}
    rows = []
    for one in product_figures(first):
        if other := others.get(one.product.name):
            row: dict[str, object] = {"Product": one.product.name}
            costs = []
            for side, figures, units in (
                ("A", one, first.line.units),
                ("B", other, second.line.units),
            ):
                costs.append(figures.cost * units.cost.factor)
                row[units.interval.title(f"{side}: every")] = (
                    figures.interval * units.interval.factor
                )
                row[f"{side}: slowest speed (%)"] = 100 * figures.slowest
                row[units.cost.title(f"{side}: {units.cost_name}")] = costs[-1]
            change = 0.0 if abs(costs[1] - costs[0]) < 1e-9 * costs[0] else costs[1] - costs[0]
            rows.append((-abs(change), row | {"B less A": change}))
    return [row for _, row in sorted(rows, key=lambda pair: pair[0])]


def two_plans_message(name: str, plan: Plan, other_name: str, other: Plan) -> str:
    """The second against the first."""
    units, others = plan.line.units, other.line.units
    if units.cost.unit != others.cost.unit:
        return f"“{name}” and “{other_name}” are in different units, so their costs do not compare."
    before = plan.cost.total * units.cost.factor / others.cost.factor
    change = other.cost.total - before
    size = f"{others.cost_text(abs(change), before)} ({abs(change) / before:.1%})"
    verdict = (
        f"{size} {'higher' if change > 0 else 'lower'} than"
        if abs(change) > 1e-9 * before
        else "the same as"
    )
    return f"The {units.cost_name} of “{other_name}” is {verdict} that of “{name}”."


def side_by_side_rows(plans: dict[str, Plan]) -> Rows:
    return [{"Scenario": name, "Plan": plan.title} | plan_row(plan) for name, plan in plans.items()]
