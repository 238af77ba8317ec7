"""A plan in figures: for the whole line, and product by product, in the planner's units."""

from collections.abc import Sequence
from dataclasses import dataclass

from elsp.model.changeovers import Changeover
from elsp.model.line import Line, Product
from elsp.model.plan import Plan, Run
from elsp.model.units import shorten
from elsp.reports.rounding import add_up, cost_places
from elsp.simulation import StockCurve, stock_curves

# A table for people: its headers carry the units, and its numbers are unrounded.
Rows = list[dict[str, object]]


def is_slowed(run: Run, product: Product) -> bool:
    return run.rate < product.production_rate * (1 - 1e-6)


def named(product: Product) -> str:
    """For a sentence: its code with its description."""
    return shorten(product.title) if product.description else product.label


def is_plant(line: Line) -> bool:
    """Whether it has anything that only a real plant has. The paper's kind of table has not."""
    pinned = any(product.multiplier or product.first_period for product in line.products)
    return bool(line.units.hours_per_week or line.changeovers or line.max_load or pinned)


@dataclass(frozen=True)
class ProductFigures:
    """`changeovers` lead to its runs, and `safety_stock` is the one in force."""

    product: Product
    runs: list[Run]
    curve: StockCurve
    cycle: float
    changeovers: list[Changeover]
    safety_stock: float
    running_cost: float

    @property
    def interval(self) -> float:
        return self.cycle / len(self.runs)

    @property
    def setup_cost(self) -> float:
        return sum(changeover.cost for changeover in self.changeovers) / self.cycle

    @property
    def extra_running(self) -> float:
        """The share of the line's time that slowing this product adds."""
        slowed = (run for run in self.runs if is_slowed(run, self.product))
        top = self.product.production_rate
        return sum(run.end - run.start - run.quantity / top for run in slowed) / self.cycle

    @property
    def cost(self) -> float:
        holding = self.product.holding_cost * self.curve.average
        return self.setup_cost + holding + self.running_cost * self.extra_running

    @property
    def slowest(self) -> float:
        """As a share of top speed."""
        return min(run.rate for run in self.runs) / self.product.production_rate


def product_figures(plan: Plan) -> list[ProductFigures]:
    runs, curves, price = plan.runs_by_product(), stock_curves(plan), plan.line.running_cost or 0.0
    into: dict[str, list[Changeover]] = {name: [] for name in runs}
    for run, changeover in zip(plan.runs, plan.changeovers, strict=True):
        into[run.product].append(changeover)
    return [
        ProductFigures(
            p, runs[p.name], curves[p.name], plan.cycle_length, into[p.name], held, price
        )
        for p, held in zip(plan.line.products, plan.safety_stock, strict=True)
    ]


def costliest_first(plan: Plan) -> list[str]:
    return [f.product.name for f in sorted(product_figures(plan), key=lambda f: -f.cost)]


@dataclass(frozen=True)
class TimeUse:
    """Shares of the line's time. `slowing` is running time beyond what top speed would take."""

    setups: float
    slowing: float
    idle: float


def time_use(plan: Plan) -> TimeUse:
    setups = sum(changeover.time for changeover in plan.changeovers) / plan.cycle_length
    running = sum(run.end - run.start for run in plan.runs) / plan.cycle_length
    slowing, idle = running - plan.line.load, 1 - setups - running
    return TimeUse(setups, slowing if slowing > 1e-7 else 0.0, idle if idle > 1e-7 else 0.0)


def average_stock(plan: Plan, weights: Sequence[float] | None = None) -> float:
    """Of all products together. `weights`, by product, turn units into money or pallets."""
    pairs = zip(stock_curves(plan).values(), weights or [1] * len(plan.line.products), strict=True)
    return sum(curve.average * weight for curve, weight in pairs)


def peak_stock(plan: Plan, weights: Sequence[float] | None = None) -> float:
    """The most that all products together hold at one moment, which is as some run ends."""
    line = plan.line
    weights = weights or [1] * len(line.products)
    sold = sum(p.demand * weight for p, weight in zip(line.products, weights, strict=True))
    held = peak = sum(s * weight for s, weight in zip(plan.opening_stock, weights, strict=True))
    for run in plan.runs:
        held += run.quantity * weights[line.index[run.product]]
        peak = max(peak, held - sold * run.end)
    return peak


def cost_parts(plan: Plan) -> dict[str, float]:
    """They add up to the cost. Safety stock and the running cost are there only if they count."""
    parts = {"Setup": plan.cost.setup, "Holding": plan.cost.holding - plan.safety_cost}
    if not plan.line.units.money:
        parts = {"Cycle stock": parts["Holding"]} | (
            {"Setup": plan.cost.setup} if plan.cost.setup else {}
        )
    others = {"Safety stock": plan.safety_cost, "Running slower": plan.cost.slowing}
    return parts | {name: cost for name, cost in others.items() if cost > 1e-9 * plan.cost.total}


def first_periods(plan: Plan) -> dict[str, int]:
    """By product, from 1. Only for a plan that has periods."""
    pairs = zip(reversed(plan.runs), reversed(plan.periods_of_runs()), strict=True)
    return {run.product: period + 1 for run, period in pairs}


def product_rows(plan: Plan, by_cost: bool = False, rounded: bool = False) -> Rows:
    """With `rounded`, the costs are rounded as the plan's is shown, and add up to it."""
    line, units, rows = plan.line, plan.line.units, []
    everything = product_figures(plan)
    costs = [figures.cost * units.cost.factor for figures in everything]
    if rounded:
        costs = add_up(costs, cost_places(units, plan.cost.total))
    described, slowed = any(p.description for p in line.products), plan.rates == "fixed"
    first = first_periods(plan) if plan.basic_period else {}
    for index, figures in sorted(enumerate(everything), key=lambda p: -costs[p[0]] * by_cost):
        lots = [run.quantity for run in figures.runs]
        row: dict[str, object] = {"Product": figures.product.name}
        if described:
            row["Description"] = figures.product.description
        if plan.multipliers:
            row["Every (periods)"] = plan.multipliers[index]
            if plan.policy == "staggered":
                row["First period"] = first[figures.product.name]
            row[units.interval.title("Every")] = figures.interval * units.interval.factor
            row[units.amount.title("Lot")] = lots[0]
        else:
            row["Runs a cycle"] = len(lots)
            row[units.interval.title("Mean gap")] = figures.interval * units.interval.factor
            row[units.amount.title("Smallest lot")] = min(lots)
            row[units.amount.title("Largest lot")] = max(lots)
        if plan.safety_cost:
            row[units.amount.title("Safety stock")] = figures.safety_stock
        if slowed:
            row[units.speed.title("Slowest rate")] = min(run.rate for run in figures.runs)
            row["% of top speed"] = 100 * figures.slowest
        row[units.cost.title(units.cost_name.capitalize())] = costs[index]
        rows.append(row)
    return rows


def plan_row(plan: Plan) -> dict[str, object]:
    units, use, figures = plan.line.units, time_use(plan), product_figures(plan)
    cost, share = units.cost, units.share
    row: dict[str, object] = {
        cost.title(units.cost_name.capitalize()): plan.cost.total * cost.factor
    }
    if units.money:
        row |= {name: part * cost.factor for name, part in cost_parts(plan).items()}
    return row | {
        "Gap, at most (%)": plan.gap_percent,
        "Runs a cycle": len(plan.runs),
        units.frequency.title("Changeovers"): len(plan.runs)
        / plan.cycle_length
        * units.frequency.factor,
        share.title("Changing over"): use.setups * share.factor,
        share.title("Idle"): use.idle * share.factor,
        units.amount.title("Average stock"): sum(f.curve.average for f in figures),
        "Slowest speed (%)": 100 * min(f.slowest for f in figures),
    }


def verdict(plan: Plan) -> str:
    """What is known about the plan's quality, and then why the search ended, if it was cut."""
    proof = f"It is {plan.proof}." if plan.proof else "Not proven optimal."
    among = "plan at top speed" if plan.rates == "full" else "plan"
    known = (
        f"{proof} It costs at most {plan.gap_percent}% more than the best {among} under any of "
        f"elsp's four policies (lower bound {plan.line.units.cost_text(plan.lower_bound)})."
    )
    cut = {"stopped": "it was stopped", "time-limit": "it reached the time limit"}.get(plan.ended)
    return f"{known} The search was cut short: {cut}." if cut else known
