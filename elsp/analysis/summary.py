"""A plan in figures: for the whole line, and product by product, in the planner's units."""

from dataclasses import dataclass

from elsp.model.line import Product
from elsp.model.plan import Plan, Run
from elsp.simulation import StockCurve, stock_curves

# A table for people: its headers carry the units, and its numbers are unrounded.
Rows = list[dict[str, object]]


def is_slowed(run: Run, product: Product) -> bool:
    return run.rate < product.production_rate * (1 - 1e-6)


@dataclass(frozen=True)
class ProductFigures:
    product: Product
    runs: list[Run]
    curve: StockCurve
    cycle: float

    @property
    def interval(self) -> float:
        return self.cycle / len(self.runs)

    @property
    def cost(self) -> float:
        product = self.product
        return product.setup_cost / self.interval + product.holding_cost * self.curve.average

    @property
    def slowest(self) -> float:
        """As a share of top speed."""
        return min(run.rate for run in self.runs) / self.product.production_rate


def product_figures(plan: Plan) -> list[ProductFigures]:
    runs, curves = plan.runs_by_product(), stock_curves(plan)
    return [
        ProductFigures(product, runs[product.name], curves[product.name], plan.cycle_length)
        for product in plan.line.products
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
    setups = sum(run.start - run.setup_start for run in plan.runs) / plan.cycle_length
    running = sum(run.end - run.start for run in plan.runs) / plan.cycle_length
    slowing, idle = running - plan.line.load, 1 - setups - running
    return TimeUse(setups, slowing if slowing > 1e-7 else 0.0, idle if idle > 1e-7 else 0.0)


def product_rows(plan: Plan, by_cost: bool = False) -> Rows:
    units, rows = plan.line.units, []
    for index, figures in sorted(
        enumerate(product_figures(plan)), key=lambda p: -p[1].cost * by_cost
    ):
        lots = [run.quantity for run in figures.runs]
        row: dict[str, object] = {"Product": figures.product.name}
        if plan.multipliers:
            row["Every (periods)"] = plan.multipliers[index]
            row[units.interval.title("Every")] = figures.interval * units.interval.factor
            row[units.amount.title("Lot")] = lots[0]
        else:
            row["Runs a cycle"] = len(lots)
            row[units.interval.title("Mean gap")] = figures.interval * units.interval.factor
            row[units.amount.title("Smallest lot")] = min(lots)
            row[units.amount.title("Largest lot")] = max(lots)
        row[units.speed.title("Slowest rate")] = min(run.rate for run in figures.runs)
        row["% of top speed"] = 100 * figures.slowest
        row[units.cost.title(units.cost_name.capitalize())] = figures.cost * units.cost.factor
        rows.append(row)
    return rows


def plan_row(plan: Plan) -> dict[str, object]:
    units, use, figures = plan.line.units, time_use(plan), product_figures(plan)
    cost, share = units.cost, units.share
    row: dict[str, object] = {
        cost.title(units.cost_name.capitalize()): plan.cost.total * cost.factor
    }
    if units.money:
        row |= {"Setup": plan.cost.setup * cost.factor, "Holding": plan.cost.holding * cost.factor}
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
    bound = plan.line.units.cost_text(plan.lower_bound)
    known = f"It is at most {plan.gap_percent}% above the best of all plans (lower bound {bound})."
    if plan.proven:
        model = "the paper's model" if plan.policy == "basic-period" else "common cycles"
        known = f"Proven optimal within {model}; another policy may do better. {known}"
    else:
        known = f"Not proven optimal. {known}"
    cut = {"stopped": "it was stopped", "time-limit": "it reached the time limit"}.get(plan.ended)
    return f"{known} The search was cut short: {cut}." if cut else known
